// What the page's words and the language's tokens mean. Text between backquotes is code.

/**
 * By the names that `data-term` gives. An analysis goes by its own name.
 * @type {Record<string, string>}
 */
export const TERMS = {
  label:
    'A label names a place where a value is made, passes or is used. Write one with `^`: `1^A` is the number 1, named `A`.',
  constructor: 'A constructor is a place that makes a value, such as `1`, a pair or a function.',
  destructor: 'A destructor is a place that uses a value, such as a `+`, a test or a call.',
  constant: 'A constant is any constructor or destructor: a `+` as much as a `1`.',
  flow: 'A flow says that a value made at one place may be used at another.',
  spurious:
    'A flow is spurious if an analysis reports it and no run has it. Compare sets each analysis beside a real run.',
  constraint:
    'A constraint is an edge that the program’s text asks for. `a ≤ b` says that whatever is in `a` may get to `b`.',
  site: 'A site is one use of a definition, or one `pack`. Values go in to site `i` by `(i` and come out by `)i`. No value goes in at one site and comes out at another. Site `f:4` is the use of `f` on line 4, and `f:4:9` adds the column.',
  summary:
    'A summary edge is a short cut. It stands for a path that goes in at a site and comes out at the same one.',
  'self-loop':
    'A self-loop is a bracket from a node to itself. It lets a value start or end inside a call, with no partner for that call’s bracket.',
  package:
    'A package holds values that belong together, such as a function and its argument. `pack` makes one and `unpack` opens it.',
  annotation: 'The annotation is the type after `as`. It says which parts of a package are bound.',
  inferred: 'The program has no annotation here, so labelflow searched for the best one.',
  bound:
    'A bound part of a package is followed for each `pack` apart, so it is not mixed up with other packages’ parts. In return it must stay inside its `unpack`.',
  escape:
    'A bound label escapes if values pass between it and the outside of its `unpack`. The graph could then miss a flow, so the program is rejected.',
  renaming: 'At this site, a label of the definition’s type has another name. No value moves.',
  copied: 'A constraint of a definition, copied for one of its uses.',
  closing: 'An edge that is added once a value is known to arrive, as a function does at a call.',
  unified: 'The two labels are treated as one, so values pass both ways.',
  correlation: 'The location is read or written while this lock is held.',
  reaches: 'Under each destructor stand the constructors whose values may reach it.',
  box: 'A closed box is a definition seen from outside. Each dashed arrow in it says that an input can get to an output. Click it to open it.',
  pale: 'Only a coarser analysis has a pale path, since it mixes up what this one keeps apart, such as two calls of one function.',
  obvious:
    'A flow is obvious if the value is made right where it is used, or is a function, location or lock that is used by its own name.',
  type: 'The types of the definitions and packages, with a label on each part.',
  run: 'What really happens when the program runs, by every branch and order of threads.',
  constants: 'A variable is constant if every value that reaches it is the same literal.',
  'binding-times':
    'Work is static if it can be done before the inputs are known, and residual if it must wait.',
  firstify:
    'To firstify a program is to turn each function into a number, paired with its free variables.',
  signature:
    'A signature gives a module’s flows from its inputs to its outputs, with no inner label.',
  shape: 'A shape is a type without labels. It is found by making equations, and solving them.',
  region: 'A region holds values, and is freed with all of them at once when its `letregion` ends.',
  tag: 'A value of the dynamic type carries a tag that says what kind it is. Each use of it must check the tag.',
  race: 'A race is two threads at one location at the same moment, one of them writing.',

  equality: '`equality` treats labels that meet as one. It is the fastest, and the least precise.',
  subtyping:
    '`subtyping` follows values in the direction that they move, but mixes up the calls of a function.',
  closure:
    '`closure`, also called 0-CFA, needs no types. It adds a call’s edges once a function reaches the call, and mixes up calls as `subtyping` does.',
  let: '`let` keeps the uses of a definition apart by copying its constraints. It mixes up recursive calls.',
  universal:
    '`universal` keeps all uses of a definition apart by matching brackets. To it, a package is a plain box.',
  cfl: '`cfl` keeps both calls and packages apart. It accepts only paths whose brackets match, and those form a context-free language (CFL).',
  copy: '`copy` keeps both calls and packages apart as `cfl` does, but by copying constraints.',
  polyequality:
    '`polyequality` treats labels that meet as one, as `equality` does, but keeps the uses of a definition apart.',
  recursive:
    '`recursive` is `subtyping` for programs whose shapes contain themselves, such as one that applies a function to itself.',
  dynamic:
    '`dynamic` is `subtyping` for any program. What has no shape gets the type `D`, whose values need tags and checks.',
  '0cfa':
    '`0cfa` evaluates the program on sets of values. It is `closure`, less the functions that nothing calls.',
  kcfa: 'k-CFA keeps a function’s variables apart by the last k calls that led to it. Time can grow exponentially.',
  shivers:
    '`shivers` is k-CFA in the order of evaluation, so a call does not see what only later calls pass. Time can grow exponentially.',
  reach: '`reach` is `0cfa`, less the arms of `if` and `case` that no value selects.',
  intersection:
    '`intersection` gives a function one type for each argument that it is given. Time can grow exponentially.',
  exact:
    '`exact` finds just what happens if both arms of every test are taken and nothing is thrown away. Time can grow exponentially.',
  union:
    '`union` follows one value at a time, and only into the arms that it selects. Without lists or arithmetic it is as exact as a run.',
};

/** @param {string} term */
export const definition = (term) => TERMS[term] ?? '';

/** @type {[spellings: string, meaning: string][]} */
const TOKENS = [
  ['^', '^ gives a name to what stands before it. It does not change what the program computes.'],
  ['@', '@ is a call: f @ x means f x. It gives a label somewhere to stand, as in f @^L x.'],
  ['... …', '... is an integer that is not known, such as input. A test of it may go either way.'],
  ['\\ λ', '\\x. e is a function with the parameter x and the body e.'],
  ['if0 if₀', 'if0 takes the first branch if its integer is zero, and the second if not.'],
  ['pack', 'pack makes a package: a value whose parts belong together.'],
  ['unpack', 'unpack opens a package, and names its contents for what follows.'],
  ['as', 'as gives a package its type, which says what parts of it are bound.'],
  ['exists ∃', 'exists lists the bound labels: each package has its own, kept apart from others’.'],
];

/** @param {string} token */
export function meaningOf(token) {
  return TOKENS.find(([spellings]) => spellings.split(' ').includes(token))?.[1];
}
