// Package inline makes the compiler inline a hot function that is over its budget. It
// affects only speed: when reading other code, take
//
//	inline.Do1(func() { ... })
//
// to be a plain block. It lets a strategy be written as calls to well-named helpers, and
// still compile to one function.
//
// # How it works
//
// The compiler charges a small fixed cost for a function literal, whatever its body, and
// it gives a literal that is called once ten times the usual budget. So a function whose
// whole body is one call of Do1 is inlined into its caller, and then so is the literal.
//
// # Rules
//
// The compiler mistakes a Do1 inside another Do1 for recursion, and stops inlining. That is
// why there are three copies. The body passed to one may reach only those with a lower
// number, except through a call that is not inlined.
//
// Each inlined literal leaves its name in the program, once for each of a user's types, and
// each level of nesting doubles the length of that name. So only package tagarray has a
// third level. Use this package only where a benchmark shows a gain.
//
// # Small helpers
//
// Generic code is compiled in the package that instantiates it. There the compiler has the
// body of a non-generic function only if a directly imported package has inlined it. So the
// small helpers in this module are generic, even if they need no type parameter, or else
// they are inlined into an instance that each strategy declares for that purpose.
//
// TestHotPathsAreInlined, in internal/strategies, lists what must stay inlined.
package inline

// Do1 calls f, into which no Do function may be inlined.
func Do1[F ~func()](f F) { f() }

// Do2 calls f, into which Do1 may be inlined.
func Do2[F ~func()](f F) { f() }

// Do3 calls f, into which Do1 and Do2 may be inlined.
func Do3[F ~func()](f F) { f() }
