package main

import (
	"path/filepath"
	"testing"

	"github.com/crudevol/crudevol/examples/internal/clitest"
)

func TestInputThatDoesNotFit(t *testing.T) {
	clitest.Fails(t, run, "seem not to be returns", "-daily", filepath.Join("..", "..", "dataset", "sample.csv"))
	clitest.Fails(t, run, "-period is for prices", "-period", "week")
	clitest.Fails(t, run, "is monthly", clitest.Pair("pair_monthly_spot.csv"), clitest.Pair("pair_daily_futures.csv"))
}
