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
// number.
//
// Each inlined literal leaves its name in the program, once for each of a user's types, and
// each level of nesting doubles the length of that name. So avoid a third level, and use
// the package only where a benchmark shows a gain.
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

// Do1 calls f, which must not reach any Do function.
func Do1[F ~func()](f F) { f() }

// Do2 calls f, which may reach Do1.
func Do2[F ~func()](f F) { f() }

// Do3 calls f, which may reach Do1 and Do2.
func Do3[F ~func()](f F) { f() }
