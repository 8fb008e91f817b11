// Package inline lets a hot function be inlined although it is over the
// compiler's budget.
//
// The compiler charges a small fixed price for a function literal, whatever
// its body, and gives a literal that is called once ten times the usual
// budget. So a function whose whole body is
//
//	inline.Do1(func() { ... })
//
// is inlined into its caller, and then so is the literal. That lets a strategy
// be written as calls to well-named helpers and still compile to one function.
// Nothing but speed depends on it.
//
// The compiler takes a Do within the same Do for recursion, and stops. So there
// are several, and a body may reach only those with a lower number than its own.
//
// Each inlined literal leaves its name in the program, for each of a user's
// types, and each level of nesting doubles the length of that name. So keep to
// two levels, and use it only where a benchmark shows that it pays.
//
// Generic code is compiled in the package that uses it. There the compiler has
// the body of an ordinary function only if a directly imported package inlined
// it. So the small helpers in this module are generic, or else are inlined into
// an instance that each strategy declares for that purpose.
package inline

// Do1 calls f.
func Do1[F ~func()](f F) { f() }

// Do2 calls f.
func Do2[F ~func()](f F) { f() }

// Do3 calls f.
func Do3[F ~func()](f F) { f() }
