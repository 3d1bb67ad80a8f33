package univariate

// regimes are the weights that a variance may give to the news and to its own
// memory, in groups from short memory to long. On a short sample the likelihood
// can peak in any group. The last is a slow trend, which ignores the news.
var regimes = [][][2]float64{
	{{0.1, 0}, {0.4, 0}, {0.2, 0.4}},
	{{0.15, 0.75}, {0.08, 0.9}, {0.04, 0.95}},
	{{0.015, 0.982}},
	{{0, 0.9995}},
}
