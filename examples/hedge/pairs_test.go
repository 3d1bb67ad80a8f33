package main

import (
	"testing"

	"github.com/crudevol/crudevol/examples/internal/clitest"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

func pairArgs(spotFile, futuresFile string, flags ...string) []string {
	return append([]string{"-spot", clitest.Pair(spotFile), "-futures", clitest.Pair(futuresFile)}, flags...)
}

func TestPairsThatNeedAFlag(t *testing.T) {
	for _, c := range []struct {
		spot, futures string
		fault, remedy string
		flags, report []string
	}{
		{
			spot: "pair_monthly_spot.csv", futures: "pair_daily_futures.csv",
			fault: `"Spot" is monthly and "Close" is daily`, remedy: "-period month -resample average",
			flags:  []string{"-period", "month", "-resample", "average"},
			report: []string{"83 log returns", "One-month hedges", "next month's"},
		},
		{
			spot: "pair_weekly_spot.csv", futures: "pair_daily_futures.csv",
			fault: `"Spot" is weekly and "Close" is daily`, remedy: "-period week -resample average",
			flags:  []string{"-resample", "average", "-horizon", "2"},
			report: []string{"103 log returns", "One-week hedges", "next 2 weeks"},
		},
		{
			spot: "pair_monthly_spot.csv", futures: "pair_month_end_futures.csv",
			fault: "first of the month and the other at the end", remedy: "add -period month",
			flags:  []string{"-period", "month"},
			report: []string{"84 months", "Warning: Close, Spot: Spot follows Close"},
		},
		{
			spot: "pair_dollars_spot.csv", futures: "pair_intraday_futures.csv",
			fault: "intraday", remedy: "add -period day",
			flags:  []string{"-period", "day"},
			report: []string{"174 log returns", "last full row of each day"},
		},
	} {
		args := pairArgs(c.spot, c.futures)
		clitest.Fails(t, run, c.fault, args...)
		clitest.Fails(t, run, c.remedy, args...)
		clitest.Mentions(t, clitest.Report(t, run, append(args, c.flags...)...), c.report...)
	}
}

func TestCentsBesideDollars(t *testing.T) {
	report := clitest.Report(t, run, pairArgs("pair_dollars_spot.csv", "pair_cents_futures.xlsx",
		"-quantity", "4200000", "-contract-size", "42000")...)
	clitest.Mentions(t, report, "converted from cents to dollars")
	testkit.Near(t, "the contracts", clitest.Number(t, report, "Recommended", 2), 100, 2)
}

func TestASheetThatOneWorkbookHas(t *testing.T) {
	report := clitest.Report(t, run,
		pairArgs("pair_second_sheet_spot.xlsx", "pair_cents_futures.xlsx", "-sheet", "Data 2")...)
	clitest.Mentions(t, report, "174 log returns, in percent, of Gasoline, PX_SETTLE")
}
