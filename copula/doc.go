// Package copula models how assets depend on each other apart from how each behaves
// alone, as Avdulaj and Barunik (2015) do for oil and stocks.
//
//	m := &copula.Joint{
//		Margins: []univariate.Model{oil, stocks},
//		Copula:  &copula.GAS{Family: &copula.StudentT{}},
//	}
//	estimate, err := m.Fit(ctx, returns)
//	path, err := m.Filter(returns) // for hedge.ValueAtRisk or hedge.DiversificationBenefit
//
// [Joint] is an ordinary [crudevol.Model]. Its [Copula] is a constant [Family], or a
// [GAS] that moves a family's parameter with the data. Any of those can also be fitted
// to uniforms of your own, and [Select] ranks several.
//
// A family's functions take arguments from 0 to 1, and are finite at the edges: one
// closer to an edge than 1e-89 counts as that far from it. A sample to fit must lie
// strictly inside, as ranks over T + 1 do.
package copula
