package special

import "math"

// OrthantMoments returns E[z[i]·z[j]·1{all z < 0}] for standard normal z with the given positive definite
// correlations (Tallis 1961). With P the probability of that orthant, and F[k][l] its derivative in ρ[k][l],
//
//	ρ[i][j]·P + Σₖ Σₗ ρ[i][k]·(ρ[j][l] − ρ[k][l]·ρ[j][k])·F[k][l],   l ≠ k
//
// Up to three variables it is a closed form, and for four and five one integral.
func OrthantMoments(rho [][]float64) [][]float64 {
	probability := orthantProbability(rho)
	moments := make([][]float64, len(rho))
	for i, row := range rho {
		for _, r := range row {
			moments[i] = append(moments[i], r*probability)
		}
	}
	for k := range rho {
		for l := range k {
			slope := orthantSlope(rho, k, l, 1)
			for i := range rho {
				for j := range rho {
					throughK := rho[i][k] * (rho[j][l] - rho[k][l]*rho[j][k])
					throughL := rho[i][l] * (rho[j][k] - rho[k][l]*rho[j][l])
					moments[i][j] += (throughK + throughL) * slope
				}
			}
		}
	}
	return moments
}

// orthantProbability returns P(all z < 0). Beyond three variables it integrates the derivative from
// independence, along correlations that are a growing share of the given ones (Plackett 1954).
func orthantProbability(rho [][]float64) float64 {
	const (
		maxClosedForm = 3
		tolerance     = 1e-8
		maxPanels     = 30
	)
	independent := math.Ldexp(1, -len(rho))
	if len(rho) <= maxClosedForm {
		var sum float64
		for k := range rho {
			for _, r := range rho[k][:k] {
				sum += math.Asin(min(max(r, -1), 1))
			}
		}
		return independent * (1 + 2*sum/math.Pi)
	}

	// The share is 1 − v², which smooths the steep end of the way to high correlations.
	slope := func(v float64) (sum float64) {
		for k := range rho {
			for l := range k {
				sum += 2 * v * rho[k][l] * orthantSlope(rho, k, l, 1-v*v)
			}
		}
		return sum
	}
	return independent + Integrate(slope, 0, tolerance, maxPanels, 0, 1)
}

// orthantSlope returns the probability's derivative in ρ[k][l], where every correlation is the given share
// of rho's. It is the density of z[k] and z[l] at zero, times the probability of the others given that.
func orthantSlope(rho [][]float64, k, l int, share float64) float64 {
	const minVariance = 1e-15 // of what is left of a variable, which rounding could make negative
	r := share * rho[k][l]
	det := max(1-r*r, minVariance)
	explained := func(i, j int) float64 {
		cross := rho[i][k]*rho[j][l] + rho[i][l]*rho[j][k]
		return share * share * (rho[i][k]*rho[j][k] + rho[i][l]*rho[j][l] - r*cross) / det
	}
	var others []int
	for i := range rho {
		if i != k && i != l {
			others = append(others, i)
		}
	}

	partial := make([][]float64, len(others))
	for a, i := range others {
		for _, j := range others {
			variances := max(1-explained(i, i), minVariance) * max(1-explained(j, j), minVariance)
			partial[a] = append(partial[a], (share*rho[i][j]-explained(i, j))/math.Sqrt(variances))
		}
		partial[a][a] = 1
	}
	return orthantProbability(partial) / (2 * math.Pi * math.Sqrt(det))
}
