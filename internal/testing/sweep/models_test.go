package sweep

import (
	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/copula"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/jump"
	"github.com/crudevol/crudevol/multivariate"
	"github.com/crudevol/crudevol/univariate"
)

// entry is a model in the sweep.
type entry struct {
	name    string
	markets *marketSet
	step    int            // it takes one window in so many, which keeps the costly models in step with the others
	model   crudevol.Model // without parameters; each window fits a copy
}

// entries lists the models. A new one needs only its line.
func entries() []entry {
	t := &dist.StudentT{}
	return []entry{
		{"GARCH", singles, 1, &univariate.GARCH{}},
		{"GARCH-GED", singles, 2, &univariate.GARCH{Dist: &dist.GED{}}},
		{"GJR-AR-skewt", singles, 2, &univariate.GJR{Mean: univariate.ARMA(1, 0), Dist: &dist.SkewT{}}},
		{"EGARCH", singles, 1, &univariate.EGARCH{}},
		{"EGARCH-t", singles, 1, &univariate.EGARCH{Dist: t}},
		{"EGARCH22", singles, 2, &univariate.EGARCH{Alpha: make([]float64, 2), Beta: make([]float64, 2)}},
		{"APARCH", singles, 1, &univariate.APARCH{}},
		{"EWMA", singles, 1, &univariate.EWMA{}},
		{"IGARCH", singles, 2, &univariate.IGARCH{}},
		{"GJR-targeting", singles, 2, &univariate.GJR{Targeting: true}},
		{"GARCH-M", singles, 2, &univariate.GARCH{Mean: univariate.Mean{InMean: univariate.VolatilityInMean}}},
		{"GARCH-M-variance", singles, 2, &univariate.GARCH{Mean: univariate.Mean{InMean: univariate.VarianceInMean}}},
		{"EGARCH-M", singles, 3, &univariate.EGARCH{Mean: univariate.Mean{InMean: univariate.LogVarianceInMean}}},
		{"GARCH-X", singles, 2, &univariate.GARCH{Regressors: univariate.Terms(recent)}},
		{"GARCH-X-dummy", singles, 2, &univariate.GARCH{Regressors: univariate.Terms(fifth)}},
		{"EGARCH-X", singles, 2, &univariate.EGARCH{Regressors: univariate.Terms(logRecent, fifth)}},
		{"APARCH-X", singles, 3, &univariate.APARCH{Regressors: univariate.Terms(fifth)}},
		{"RealizedGARCH", realized, 1, &univariate.RealizedGARCH{Dist: t}},
		{"FIGARCH", singles, 2, &univariate.FIGARCH{}},
		{"ComponentGARCH", singles, 2, &univariate.ComponentGARCH{}},
		{"SwitchingGARCH", singles, 3, &univariate.SwitchingGARCH{}},
		{"GARCHMIDAS", singles, 2, &univariate.GARCHMIDAS{}},
		{"GARCHMIDAS-X", singles, 3, &univariate.GARCHMIDAS{Regressor: logRecent}},
		{"HAR", realized, 1, &univariate.HAR{}},
		{"HAR-log", realized, 1, &univariate.HAR{Log: true, Dist: t}},
		{"ARJI", singles, 3, &jump.ARJI{}},
		{"CCC", pairs, 2, &multivariate.CCC{}},
		{"DCC-t", pairs, 2, &multivariate.DCC{Dist: t}},
		{"DCC-asymmetric", pairs, 2, &multivariate.DCC{Asymmetric: true}},
		{"DCC-corrected", pairs, 2, &multivariate.DCC{Corrected: true}},
		{"DCC-EGARCH", pairs, 1, &multivariate.DCC{Margins: egarchMargins()}},
		{"DCC-VECM", pairs, 3, &multivariate.DCC{Mean: multivariate.VECM(1)}},
		{"BEKK-diagonal", pairs, 2, &multivariate.BEKK{Form: multivariate.Diagonal}},
		{"BEKK", pairs, 5, &multivariate.BEKK{}},
		{"BEKK-asymmetric", pairs, 7, &multivariate.BEKK{Asymmetric: true}},
		{"BEKK-indicator", pairs, 5, &multivariate.BEKK{
			Form: multivariate.Diagonal, Asymmetric: true, SingleIndicator: true,
		}},
		{"VARMAGARCH", pairs, 5, &multivariate.VARMAGARCH{}},
		{"VARMAGARCH-negative", pairs, 11, &multivariate.VARMAGARCH{NegativeSpillovers: true}},
		{"EWMA-pair", pairs, 2, &multivariate.EWMA{}},
		{"copula-t", pairs, 5, &copula.Joint{Copula: &copula.StudentT{}}},
		{"copula-GAS", pairs, 5, &copula.Joint{Copula: &copula.GAS{}}},
		{"CBPGARCH", pairs, 11, &jump.CBPGARCH{}},
		{"CBPGARCH-VECH", pairs, 23, &jump.CBPGARCH{Form: jump.DiagonalVECH}},
	}
}

func egarchMargins() []univariate.Model {
	return []univariate.Model{&univariate.EGARCH{}, &univariate.EGARCH{}}
}
