// Package jump holds GARCH models in which returns also jump: [ARJI] for one asset,
// and [CBPGARCH] for two whose jumps may coincide.
//
//	m := &jump.CBPGARCH{}
//	estimate, err := m.Fit(ctx, returns)
//	path, err := m.Filter(returns) // for hedge.OptimalRatio or hedge.ValueAtRisk
//	jumps, err := m.Jumps(returns) // intensities, and the days that jumped
//
// Jumps are compensated, so they leave the mean as it is, and the whole residual
// drives the variance. A path's covariance is the total, of the diffusion and the
// jumps, and its distributions (laws) are the true mixtures over the numbers of jumps.
//
// The sums over those numbers stop where a bound shows that less than 1e-11 of the
// density is left out, so a large return brings in as many as it needs. They allow
// intensities of up to about 280 jumps a period.
//
// Fit starts from the model without jumps, and never ends below it. If the jumps do
// not earn their parameters by BIC, the estimate has a [crudevol.NoJumps] warning.
// On samples of a few hundred periods the likelihood has many local maxima, and
// [crudevol.WithStarts] may find a higher one. The highest often leave the diffusion
// almost no variance.
package jump
