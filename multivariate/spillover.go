package multivariate

import (
	"fmt"

	"github.com/crudevol/crudevol"
)

// maxAssetsWithSpillovers is the most assets of a model with a parameter for each pair.
const maxAssetsWithSpillovers = 30

var tooManySpillovers = fmt.Sprintf(
	"a model with spillovers takes at most %d assets; for more use DCC", maxAssetsWithSpillovers)

// listSpillovers returns a spillover for each ordered pair of assets that params
// names any parameters for. signed says that those may be negative.
func listSpillovers(dim int, signed bool, params func(from, to int) []string) []crudevol.Spillover {
	var spillovers []crudevol.Spillover
	for from := range dim {
		for to := range dim {
			if from == to {
				continue
			}
			names := params(from, to)
			if names != nil {
				spillovers = append(spillovers, crudevol.Spillover{From: from, To: to, Params: names, Signed: signed})
			}
		}
	}
	return spillovers
}
