package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/crudevol/crudevol/examples/internal/clitest"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

var shortBacktest = []string{"-to", "2016-06-30", "-backtest", "-refit", "500"}

func TestTheAnswerLeadsOnTheUsersSide(t *testing.T) {
	for side, other := range map[string]string{"buy": "sell", "sell": "buy"} {
		report := clitest.Report(t, run, slices.Concat(shortBacktest, []string{"-" + side, "100000"})...)
		answer, _, _ := strings.Cut(report, "\n\n")
		clitest.Mentions(t, answer, "hedge ratio", "SIMULATED", "The order: "+side+" ", "examples/order")
		clitest.Mentions(t, report, "For a "+side+"er", "not money saved")
		if strings.Contains(strings.ToLower(report), other) {
			t.Errorf("a %ser is told of %q in:\n%s", side, other, report)
		}
	}
}

func TestANegativeQuantityIsAPurchase(t *testing.T) {
	summaryOf := func(flag, quantity string) (s summary) {
		args := slices.Concat(shortBacktest, []string{"-format", "json", flag, quantity})
		if err := json.Unmarshal([]byte(clitest.Report(t, run, args...)), &s); err != nil {
			t.Fatal(err)
		}
		return s
	}
	buyer, signed, seller := summaryOf("-buy", "1e5"), summaryOf("-quantity", "-1e5"), summaryOf("-quantity", "1e5")
	if !slices.Equal(buyer.Backtest, signed.Backtest) || *buyer.Next[0].Sell != *signed.Next[0].Sell {
		t.Errorf("-buy gives %+v, and a negative -quantity %+v", buyer, signed)
	}
	if *seller.Next[0].Sell <= 0 || *buyer.Next[0].Sell != -*seller.Next[0].Sell {
		t.Errorf("the buyer sells %d contracts, and the seller %d", *buyer.Next[0].Sell, *seller.Next[0].Sell)
	}
	if buyer.Backtest[0].VaR == seller.Backtest[0].VaR {
		t.Error("the buyer has the seller's VaR")
	}
	clitest.Fails(t, run, "only one of", "-buy", "1", "-quantity", "1")
	clitest.Fails(t, run, "above zero", "-buy", "-1")
}

func TestTheSavedReportIsThePrintedOne(t *testing.T) {
	dir := t.TempDir()
	printed := clitest.Report(t, run, "-to", "2016-06-30", "-out", dir, "-image", "svg")
	saved := string(testkit.Try(os.ReadFile(filepath.Join(dir, "report.txt"))).Must(t))
	if !strings.HasPrefix(printed, saved) {
		t.Errorf("report.txt begins:\n%.300s\nand what is printed:\n%.300s", saved, printed)
	}
}
