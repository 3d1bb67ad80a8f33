package chart_test

import (
	"testing"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/chart"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

// lowerTriangle is a caller's path with half of each matrix filled in.
type lowerTriangle struct{}

func (lowerTriangle) Len() int                { return 3 }
func (lowerTriangle) Dim() int                { return 2 }
func (lowerTriangle) Cov(_, i, j int) float64 { return [2][2]float64{{4, 0}, {1, 2}}[i][j] }

func TestAnAsymmetricPathIsRefused(t *testing.T) {
	testkit.Refused(t, testkit.Try(chart.Volatility(lowerTriangle{})).Err, crudevol.ErrData, "not symmetric")
	testkit.Refused(t, testkit.Try(chart.Correlation(lowerTriangle{})).Err, crudevol.ErrData, "not symmetric")
}
