//! Hash-consed sorts.

use hashbrown::HashMap;

ids::id! {
    /// A sort symbol applied to as many sorts as its arity.
    pub struct Sort
}

ids::id! {
    /// A built-in or declared sort constructor.
    pub struct SortSymbol
}

impl Sort {
    /// `Bool`
    pub const BOOL: Sort = Sort(0);
    /// `Int`
    pub const INT: Sort = Sort(1);
    /// `Real`
    pub const REAL: Sort = Sort(2);

    /// Whether it is `Int` or `Real`.
    #[inline]
    pub fn is_numeric(self) -> bool {
        matches!(self, Sort::INT | Sort::REAL)
    }
}

type Instance = (SortSymbol, Box<[Sort]>);

/// The sort symbols and their instances.
#[derive(Clone, Debug)]
pub struct Sorts {
    symbols: Vec<(Box<str>, usize)>,
    instances: Vec<Instance>,
    interned: HashMap<Instance, Sort>,
}

impl Sorts {
    pub(crate) fn new() -> Self {
        let mut sorts = Self { symbols: Vec::new(), instances: Vec::new(), interned: HashMap::new() };
        for name in ["Bool", "Int", "Real"] {
            let symbol = sorts.declare(name, 0);
            sorts.instance(symbol, &[]);
        }
        sorts
    }

    /// Makes a new symbol. The name is only for printing and need not be unique.
    pub fn declare(&mut self, name: &str, arity: usize) -> SortSymbol {
        self.symbols.push((name.into(), arity));
        SortSymbol::from_index(self.symbols.len() - 1)
    }

    /// The sort `(symbol arguments…)`. The caller has checked the arity.
    pub fn instance(&mut self, symbol: SortSymbol, arguments: &[Sort]) -> Sort {
        debug_assert_eq!(arguments.len(), self.arity(symbol));
        *self.interned.entry((symbol, arguments.into())).or_insert_with_key(|instance| {
            self.instances.push(instance.clone());
            Sort::from_index(self.instances.len() - 1)
        })
    }

    /// The symbol's name, without quoting bars.
    pub fn name(&self, symbol: SortSymbol) -> &str {
        &self.symbols[symbol.index()].0
    }

    /// How many sorts the symbol takes.
    pub fn arity(&self, symbol: SortSymbol) -> usize {
        self.symbols[symbol.index()].1
    }

    /// The symbol and arguments of a sort.
    pub fn parts(&self, sort: Sort) -> (SortSymbol, &[Sort]) {
        let (symbol, arguments) = &self.instances[sort.index()];
        (*symbol, arguments)
    }

    /// Every sort, oldest first.
    pub fn all(&self) -> impl DoubleEndedIterator<Item = Sort> + use<> {
        (0..self.instances.len()).map(Sort::from_index)
    }

    /// The numbers of symbols and of sorts.
    #[inline]
    pub(crate) fn counts(&self) -> (usize, usize) {
        (self.symbols.len(), self.instances.len())
    }

    pub(crate) fn truncate(&mut self, (symbols, instances): (usize, usize)) {
        self.symbols.truncate(symbols);
        for instance in self.instances.drain(instances..) {
            self.interned.remove(&instance);
        }
    }
}
