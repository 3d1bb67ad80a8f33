package sweep

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/testing/modeltest"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

// window is a sample of real returns with the periods that follow it.
type window struct {
	name    string
	returns crudevol.Returns
	fitted  int
}

// frequency says how to cut daily or monthly returns into windows.
type frequency struct {
	unit    string
	lengths []int
	stride  int
}

var (
	daily   = frequency{unit: "days", lengths: []int{250, 500}, stride: 500}
	monthly = frequency{unit: "months", lengths: []int{60, 120}, stride: 48}
)

// cut returns the windows of r, each of which leaves enough periods to follow.
func (f frequency) cut(r crudevol.Returns) []window {
	r = withRegressors(r)
	var windows []window
	for _, length := range f.lengths {
		span := length + modeltest.SequelPeriods
		for first := 0; first+span <= r.Len(); first += f.stride {
			last := r.Dates[first+length-1].Format(time.DateOnly)
			name := fmt.Sprintf("%s, %d %s to %s", strings.Join(r.Names, "/"), length, f.unit, last)
			windows = append(windows, window{name: name, returns: r.Slice(first, first+span), fitted: length})
		}
	}
	return windows
}

// marketSet is the markets that suit a kind of model.
type marketSet struct {
	read   func(t *testing.T) []window
	cached []window
}

func (m *marketSet) windows(t *testing.T) []window {
	if m.cached == nil {
		m.cached = m.read(t)
	}
	return m.cached
}

var (
	singles  = ofPrices("wti", "brent", "jet", "heating_oil", "henry_hub", "rbob1", "sp500")
	pairs    = ofPrices("wti/cl1", "brent/brent1", "jet/ho1", "henry_hub/ng1", "cl1/sp500")
	realized = &marketSet{read: readRealized}
)

// ofPrices returns the daily and monthly windows of markets, each a column of prices or two with a slash.
func ofPrices(markets ...string) *marketSet {
	return &marketSet{read: func(t *testing.T) []window {
		var windows []window
		for _, market := range markets {
			r := testkit.Positive(t, strings.Split(market, "/")...)
			windows = append(windows, daily.cut(r)...)
			windows = append(windows, monthly.cut(testkit.Monthly(r))...)
		}
		return windows
	}}
}

// readRealized returns the windows with realized variances. Those span too few years for months.
func readRealized(t *testing.T) []window {
	overlapping := daily
	overlapping.stride = 250
	var windows []window
	for _, data := range []testkit.Data{
		{File: "wti_sp500_realized.csv", Columns: []string{"wti", "wti_rv"}},
		{File: "wti_sp500_realized.csv", Columns: []string{"sp500", "sp500_rv"}},
		{File: "spy_realized.csv", Columns: []string{"spy", "spy_rv"}},
	} {
		windows = append(windows, overlapping.cut(data.Returns(t))...)
	}
	return windows
}
