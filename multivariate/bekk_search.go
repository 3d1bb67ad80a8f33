package multivariate

func (b bekk) nested() []structure {
	if b.form == Scalar {
		return nil
	}
	return []structure{bekk{form: b.form + 1, dim: b.dim}}
}

func (b bekk) explore(e explorer) error {
	if b.form == Scalar {
		return e.screen(b.shape().ScalarStarts(e.covariance()))
	}
	return b.shape().Explore(bekkExplorer{e})
}

// bekkExplorer is an explorer as package bekkform sees it.
type bekkExplorer struct{ explorer }

func (e bekkExplorer) Start(own []float64) []float64 { return e.start(own) }
func (e bekkExplorer) Own(x []float64) []float64     { return e.own(x) }
func (e bekkExplorer) Covariance() []float64         { return e.covariance() }
