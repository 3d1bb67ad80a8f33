package kernel

// separate is the Variances of assets that each have a recursion of their own.
type separate struct {
	each    []Variances
	offsets []int // where each recursion's parameters begin, and where the last one's end
	h, dh   [][]float64
}

// NewSeparate joins recursions of one asset each, given how many parameters each has.
func NewSeparate(each []Variances, params []int) Variances {
	s := &separate{
		each:    each,
		offsets: []int{0},
		h:       make([][]float64, len(each)),
		dh:      make([][]float64, len(each)),
	}
	for i, n := range params {
		s.offsets = append(s.offsets, s.offsets[i]+n)
	}
	return s
}

// own returns asset i's part of the parameters or of their gradient.
func (s *separate) own(x []float64, i int) []float64 { return x[s.offsets[i]:s.offsets[i+1]] }

func (s *separate) Run(x []float64, e [][]float64) [][]float64 {
	for i, v := range s.each {
		s.h[i] = v.Run(s.own(x, i), Asset(e, i))[0]
	}
	return s.h
}

func (s *separate) Adjoint(gh [][]float64, grad []float64, ge [][]float64) {
	for i, v := range s.each {
		v.Adjoint(Asset(gh, i), s.own(grad, i), Asset(ge, i))
	}
}

func (s *separate) Tangent(k int, de [][]float64) [][]float64 {
	clear(s.dh)
	for i, v := range s.each {
		param := LocalIndex(k, s.offsets[i], s.offsets[i+1]-s.offsets[i])
		if param != NoParam || moves(de, i) {
			s.dh[i] = v.Tangent(param, Asset(de, i))[0]
		}
	}
	return s.dh
}

func (s *separate) Measure() (sum float64) {
	for _, v := range s.each {
		sum += measure(v)
	}
	return sum
}

func (s *separate) AddMeasureScore(dst []float64) {
	for i, v := range s.each {
		if s.dh[i] != nil {
			addMeasureScore(dst, v)
		}
	}
}
