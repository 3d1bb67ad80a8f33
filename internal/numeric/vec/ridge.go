package vec

// RidgeSums are weighted sums over t of the products that their names say, for eight roots. With
//
//	u[t] = e[t] + root·u[t−1],   g[t] = 1 + root·g[t−1]
//
// U and G stand for those, and E for e[t+1]. The assembly writes the fields in this order.
type RidgeSums struct{ UU, UG, GG, UE, GE, U, G Block }

// Set takes the sums with the weights w, of which there is one fewer than of e.
func (s *RidgeSums) Set(roots *Block, w, e []float64) {
	e = e[:len(w)+1]
	if level != Plain {
		for lane := 0; lane < blockLen; lane += blockLanes() {
			ridgeVector(w, e, &roots[0], &s.UU[0], lane)
		}
		return
	}
	for lane, root := range roots {
		var u, g, uu, ug, gg, ue, ge, sumU, sumG float64
		for t, weight := range w {
			u = e[t] + root*u
			g = 1 + root*g
			wu, wg := weight*u, weight*g
			uu += wu * u
			ug += wu * g
			gg += wg * g
			ue += wu * e[t+1]
			ge += wg * e[t+1]
			sumU += wu
			sumG += wg
		}
		s.UU[lane], s.UG[lane], s.GG[lane] = uu, ug, gg
		s.UE[lane], s.GE[lane] = ue, ge
		s.U[lane], s.G[lane] = sumU, sumG
	}
}
