//! Other solvers' options that steer their search or their layout, and so ask nothing of this one.
//!
//! Clients send them first, and give up unless each succeeds. An option that would change the meaning of a
//! response does not belong here.

/// Each is an option, or the start of the names of a whole family, which `.` or `-` continues.
const FAMILIES: &str = "\
    smt.arith smt.array smt.bv smt.dack smt.ff smt.mbqi smt.pb smt.phase smt.qi smt.restart smt.seq smt.str \
    smt.core.extend smt.case-split smt.delay-units smt.theory smt.threads smt.solve-eqs smt.sls \
    sat.anf sat.asymm-branch sat.backtrack sat.bce sat.branching sat.cardinality sat.cut sat.ddfw sat.gc \
    sat.local-search sat.lookahead sat.pb sat.phase sat.probing sat.reorder sat.resolution sat.restart \
    sat.scc sat.search sat.subsumption \
    opt.maxres opt.maxlex opt.optsmt opt.enable opt.pb opt.pp opt.rc2 \
    ackermannization algebraic combined-solver factor fp lp model-evaluator nlsat nnf parallel pi rcf \
    rewriter sls tactic \
    arrays bv cbqi cegqi conjecture dt enum-inst finite-model fmf full-saturate inst macros-quant mbqi \
    miniscope multi-trigger nl quant re strings sygus term-db trigger uf-ss user-pat";

const Z3: &str = "\
    auto-config smtlib2-compliant type-check well-sorted-check warning ctrl-c encoding debug-ref-count \
    relevancy ematching macro-finder memory-high-watermark memory-high-watermark-mb \
    smt.auto-config smt.relevancy smt.ematching smt.macro-finder smt.quasi-macros smt.restricted-quasi-macros \
    smt.pull-nested-quantifiers smt.refine-inj-axioms smt.string-solver smt.logic smt.induction \
    smt.elim-unconstrained smt.propagate-values smt.bound-simplifier smt.candidate-models smt.cube-depth \
    smt.dt-lazy-splits smt.lemma-gc-strategy smt.core.validate smt.q.lift-ite smt.q.lite \
    sat.euf sat.smt sat.threads sat.acce sat.abce sat.ate sat.bca sat.cce sat.elim-vars sat.random-freq \
    sat.burst-search sat.dyn-sub-res sat.minimize-lemmas sat.prob-search sat.variable-decay sat.xor.solver \
    sat.core.minimize-partial opt.maxsat-engine opt.elim-01 opt.incremental opt.lns-conflicts \
    model.compact model.completion model.inline-def model.partial model.user-functions model.v1 model.v2 \
    model-compress pp.bounded pp.bv-literals pp.bv-neg pp.fixed-indent pp.flat-assoc \
    pp.fp-real-literals pp.max-depth pp.max-indent pp.max-num-lines pp.max-ribbon pp.max-width \
    pp.min-alias-size pp.no-lets pp.pretty-proof pp.simplify-implies pp.single-line \
    parser.ignore-bad-patterns parser.ignore-user-patterns";

const CVC5: &str = "\
    ackermann arith-rewrite-equalities bitblast check-unsat-cores dag-thresh decision \
    e-matching expr-depth ite-simp model-cores model-u-print on-repeat-ite-simp prenex-quant \
    pre-skolem-quant random-freq repeat-simp restart-int-base restart-int-inc sat-random-seed sat-solver \
    simp-ite-compress simplification static-learning symmetry-breaker theoryof-mode unconstrained-simp \
    unsat-cores-mode";

/// Yices takes these with `yices-` before them.
const YICES: &str = "\
    aux-eq-quota aux-eq-ratio arith-elim bland-threshold branching c-factor c-threshold cache-tclauses \
    clause-decay d-factor d-threshold dyn-ack dyn-ack-threshold dyn-bool-ack dyn-bool-ack-threshold \
    eager-lemmas fast-restarts flatten icheck icheck-period keep-ite learn-eq max-ack max-bool-ack \
    max-interface-eqs optimistic-fcheck prop-threshold r-factor r-fraction r-threshold random-seed randomness \
    simplex-adjust simplex-prop tclause-size var-decay var-elim";

/// `name` has no colon, and `-` for `_`.
pub(super) fn is_tuning(name: &str) -> bool {
    let is_among = |names: &str, name| names.split(' ').any(|other| other == name);
    let is_in = |family| {
        name.strip_prefix(family).is_some_and(|rest: &str| rest.is_empty() || rest.starts_with(['.', '-']))
    };
    FAMILIES.split(' ').any(is_in)
        || is_among(Z3, name)
        || is_among(CVC5, name)
        || name.strip_prefix("yices-").is_some_and(|name| is_among(YICES, name))
}
