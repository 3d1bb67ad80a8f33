// Package numeric is the wing of numerical code that knows no finance: vector loops, linear recursions,
// matrices, special functions and least squares. Its packages may import the support wing.
package numeric
