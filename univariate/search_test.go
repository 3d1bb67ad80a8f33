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
	return testkit.Data{File: "prices.csv", Columns: []string{column}, First: first + "-01-01", Last: last + "-12-31"}.Returns(t)
}

func TestAPeakOnAKinkIsAPeak(t *testing.T) {
	testkit.Near(t, "the log-likelihood", testkit.Fit(t, &APARCH{}, years(t, "henry_hub", "2006", "2009")).LogLik, -2846.9947, 0.01)
}

func TestAWarmStartInOtherUnitsIsRightOrFails(t *testing.T) {
	r, m := years(t, "wti", "2002", "2005"), &APARCH{}
	testkit.Fit(t, m, r)
	vec.Affine(r.Values[0], 0, 0.01, r.Values[0])
	if est, err := m.Fit(t.Context(), r, crudevol.WithWarmStart()); errors.Is(err, crudevol.ErrNotConverged) {
		testkit.Refused(t, err, crudevol.ErrNotConverged, "without WithWarmStart")
	} else {
		testkit.Near(t, "the log-likelihood", testkit.Try(est, err).Must(t).LogLik, testkit.Fit(t, &APARCH{}, r).LogLik, 0.01)
	}
}

func TestAWarmStartWithANewLawSearches(t *testing.T) {
	r, m := testkit.Simulated(t, "spot"), &GARCH{}
	testkit.Fit(t, m, r)
	m.Dist = &dist.StudentT{}
	testkit.Near(t, "the log-likelihood", testkit.Fit(t, m, r, crudevol.WithWarmStart()).LogLik, testkit.Fit(t, &GARCH{Dist: &dist.StudentT{}}, r).LogLik, 0)
}
