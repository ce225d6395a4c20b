// Package observables computes disorder-averaged observables of the Brownian SYK model, with every digit proved.
//
// Describe what you want as [Query] values and pass them to [Compute]. Each number comes back as text: the true
// value, correctly rounded to the digits asked for. The route, the kernel and the number of threads change only how
// long that takes. docs/derivation.md derives the formulas that this package evaluates.
package observables
