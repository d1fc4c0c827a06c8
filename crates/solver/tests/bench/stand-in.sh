# A solver with a chosen vice: sh stand-in.sh VICE [ARGUMENT...] FILE
# It takes its answers from the file's `; truth` lines. In the working folder it lists its runs in `runs`,
# and the processes that must not survive in `pids`.
vice=$1
for file; do :; done
echo "$vice ${file##*/}" >>runs
truth() { sed -n 's/^; truth //p' "$file"; }
lie() { truth | sed 's/^sat/UNSAT/; s/^unsat/sat/; s/UNSAT/unsat/'; }
hang() { echo $$ >>pids; exec sleep 100; }
first_run() { [ "$(grep -c "^$vice " runs)" = 1 ]; }
scatter() {
    sleep 100 &
    echo $! >>pids
    # Orphaned, and in a session of its own.
    (setsid sh -c 'echo $$ >>pids; : >escaped-$0; exec sleep 100' $$ &)
    until [ -e escaped-$$ ]; do sleep 0.01; done
}

case $vice in
honest) truth ;;
lie) lie ;;
lie-last) truth | sed '$d'; lie | tail -n 1 ;;
lie-on-repeat) if first_run; then truth; else lie; fi ;;
crash-on-repeat) if first_run; then truth; else kill -KILL $$; fi ;;
slow) sleep 0.15; truth ;;
unknown) echo unknown ;;
silent) ;;
complain) echo '(error "no such logic")'; lie ;;
fail) truth; exit 7 ;;
crash) ulimit -c 0; kill -SEGV $$ ;;
hang) hang ;;
lie-then-hang) lie; hang ;;
hang-while-held) if [ -e "hold-${file##*/}" ]; then scatter; hang; fi; truth ;;
fork) scatter; truth ;;
fork-then-hang) scatter; hang ;;
spin) while :; do :; done ;;
spin-in-child) sh "$0" spin "$file" & wait ;;
flood) yes sat ;;
flood-errors) yes >&2 ;;
one-long-line) head -c 20000000 /dev/zero; echo; truth ;;
hog) hoard=x; while [ ${#hoard} -lt 200000000 ]; do hoard=$hoard$hoard; done; hang ;;
hog-in-child) sh "$0" hog "$file" & wait ;;
no-memory) echo 'std::bad_alloc' >&2; exit 1 ;;
arguments) printf '%s\n' "$@" >"arguments-${file##*/}"; truth ;;
model) echo sat; if grep -q get-model "$file"; then echo "$2"; fi ;;
optimum | other-optimum) truth; printf '(objectives\n (x %s)\n)\n' "$2" ;;
optimum-by-run) truth; echo "(objectives (x $(grep -c . runs)))" ;;
replace-binary) echo '# rebuilt' >>"$2"; truth ;;
*) exit 99 ;;
esac
