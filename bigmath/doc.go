// Package bigmath computes with proved error bounds and rounds the results
// correctly to decimal.
//
// # The enclosure contract
//
// A [Ball] stands for an unknown real number between mid-rad and mid+rad. For
// every choice of numbers from the operands, the exact result of an operation
// lies in the ball returned. This holds at every working precision: a low [Prec]
// makes the ball wide, never wrong.
//
// Where no finite ball would do (division by a ball that contains zero, the
// logarithm of one that reaches zero, the square root of one that reaches below
// zero, exponent overflow) the result is the whole line, a ball of infinite
// radius, and so is everything computed from it. Underflow goes into the radius.
//
// Balls, [Mag] bounds and [Decimal] values are immutable, and everything here is
// safe for concurrent use. [Decide] raises the precision until an enclosure is
// narrow enough to fix every digit asked for.
package bigmath
