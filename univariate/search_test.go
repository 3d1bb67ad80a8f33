package univariate

import (
	"errors"
	"testing"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

func years(t *testing.T, column, first, last string) crudevol.Returns {
	data := testkit.Data{File: "prices.csv", Columns: []string{column}, First: first + "-01-01", Last: last + "-12-31"}
	return data.Returns(t)
}

func TestAPeakOnAKinkIsAPeak(t *testing.T) {
	est := testkit.Fit(t, &APARCH{}, years(t, "henry_hub", "2006", "2009"))
	testkit.Near(t, "the log-likelihood", est.LogLik, -2846.9947, 0.01)
}

func TestAWarmStartInOtherUnitsIsRightOrFails(t *testing.T) {
	r := years(t, "wti", "2002", "2005")
	m := &APARCH{}
	testkit.Fit(t, m, r)
	vec.Affine(r.Values[0], 0, 0.01, r.Values[0])

	est, err := m.Fit(t.Context(), r, crudevol.WithWarmStart())
	if errors.Is(err, crudevol.ErrNotConverged) {
		testkit.Refused(t, err, crudevol.ErrNotConverged, "without WithWarmStart")
		return
	}
	warm := testkit.Try(est, err).Must(t)
	cold := testkit.Fit(t, &APARCH{}, r)
	testkit.Near(t, "the log-likelihood", warm.LogLik, cold.LogLik, 0.01)
}

func TestAWarmStartWithANewLawSearches(t *testing.T) {
	r := testkit.Simulated(t, "spot")
	m := &GARCH{}
	testkit.Fit(t, m, r)
	m.Dist = &dist.StudentT{}
	warm := testkit.Fit(t, m, r, crudevol.WithWarmStart())
	cold := testkit.Fit(t, &GARCH{Dist: &dist.StudentT{}}, r)
	testkit.Near(t, "the log-likelihood", warm.LogLik, cold.LogLik, 0)
}
