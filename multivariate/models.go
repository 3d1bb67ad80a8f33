package multivariate

import (
	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/support/archive"
)

// This list of the models lets a saved file name them. It is the only shared
// code that a new model is added to; equation.go says what else a model needs.
func init() {
	archive.Register[crudevol.Stepper](&CCC{}, &DCC{}, &VARMAGARCH{}, &BEKK{}, &EWMA{})
}
