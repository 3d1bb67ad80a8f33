package main

import (
	"encoding/json"
	"io"
	"math"

	"github.com/crudevol/crudevol/dataset"
	"github.com/crudevol/crudevol/futures"
	"github.com/crudevol/crudevol/hedge"
	"github.com/crudevol/crudevol/internal/support/text"
)

// summary is the result for other programs. Money is in dollars, prices are per the unit beside them,
// and scores and chances are shares, not percentages.
type summary struct {
	Simulated bool       `json:"simulated"`
	Date      string     `json:"date"`
	Legs      []legEntry `json:"legs"`

	Side     hedge.Side   `json:"side"`
	Quantity float64      `json:"quantity"`
	Unit     futures.Unit `json:"unit"`
	Currency string       `json:"currency"`
	Price    float64      `json:"budget_price"`
	Low      float64      `json:"low"`
	High     float64      `json:"high"`
	Budget   float64      `json:"budget"`
	Cost     float64      `json:"trading_cost"`

	Alpha    float64   `json:"alpha"`
	Hedged   lossEntry `json:"hedged"`
	Unhedged lossEntry `json:"unhedged"`
	Margin   lossEntry `json:"margin_calls"`

	Model    string       `json:"model"`
	Strategy string       `json:"strategy"`
	Later    []tradeEntry `json:"later"`
	Deals    []dealEntry  `json:"deals"`
	Notes    []string     `json:"notes"`
	Ending   *ending      `json:"ending,omitempty"`
}

type lossEntry struct {
	VaR float64 `json:"var"`
	ES  float64 `json:"es"`
}

type tradeEntry struct {
	Date      string        `json:"date"`
	Action    string        `json:"action"`
	Contracts int           `json:"contracts"`
	Symbol    string        `json:"symbol"`
	Delivery  futures.Month `json:"delivery"`
	Roll      bool          `json:"roll"`
}

type legEntry struct {
	Action    string        `json:"action"`
	Contracts int           `json:"contracts"`
	Exact     float64       `json:"exact"`
	Symbol    string        `json:"symbol"`
	Delivery  futures.Month `json:"delivery"`
	Size      float64       `json:"contract_size"`
	Unit      futures.Unit  `json:"unit"`
	Price     *float64      `json:"price"` // null if the curve has none
	LastTrade string        `json:"last_trading_day"`
}

type dealEntry struct {
	Fuel     string       `json:"fuel"`
	Side     hedge.Side   `json:"side"`
	Quantity float64      `json:"quantity"`
	Unit     futures.Unit `json:"unit"`
	From     string       `json:"from"`
	To       string       `json:"to"`
	Quote    string       `json:"spot_quoted_in"`
	Spot     float64      `json:"spot"`
	Price    float64      `json:"budget_price"`

	Curves     []curveEntry     `json:"futures"`
	Record     *recordEntry     `json:"record,omitempty"`
	Accounting *accountingEntry `json:"accounting,omitempty"`
}

type curveEntry struct {
	Symbol string  `json:"symbol"`
	Ratio  float64 `json:"ratio"`
	Score  float64 `json:"score"`
}

type recordEntry struct {
	Orders   int         `json:"orders"`
	First    string      `json:"first"`
	Last     string      `json:"last"`
	Coverage float64     `json:"coverage"`
	Advised  ruleEntry   `json:"advised"`
	Unhedged ruleEntry   `json:"unhedged"`
	Rules    []ruleEntry `json:"customary_rules"`
}

type ruleEntry struct {
	Name  string  `json:"name"`
	Score float64 `json:"score"`
	Miss  float64 `json:"typical_miss"`
	VaR   float64 `json:"var_5"`
	ES    float64 `json:"es_5"`
	Worst float64 `json:"worst"`
	Cost  float64 `json:"cost"`
}

type accountingEntry struct {
	Periods          int     `json:"periods"`
	Slope            float64 `json:"slope"`
	R2               float64 `json:"r2"`
	F                float64 `json:"f"`
	P                float64 `json:"p"`
	RegressionPasses bool    `json:"regression_passes"`
	Offset           float64 `json:"dollar_offset"`
	OffsetPasses     bool    `json:"dollar_offset_passes"`
	PeriodsWithin    int     `json:"periods_within"`
}

func (j *job) summarize() *summary {
	o := j.order
	s := &summary{
		Simulated: j.isSimulated(), Date: text.Date(o.Date),
		Side: o.Side, Quantity: o.Quantity, Unit: o.Unit, Currency: "USD",
		Price: o.Price, Low: o.Low, High: o.High, Budget: o.Budget, Cost: j.tradingCost(),
		Alpha: o.Alpha, Hedged: lossEntry(o.Hedged), Unhedged: lossEntry(o.Unhedged), Margin: lossEntry(o.Margin),
		Model: j.model, Strategy: j.strategy, Ending: j.ending,
		Legs: []legEntry{}, Later: []tradeEntry{}, Notes: []string{}, // empty lists, and not null
	}
	for _, leg := range o.Legs {
		if leg.Sell != 0 {
			s.Legs = append(s.Legs, newLegEntry(leg))
		}
	}
	for _, t := range o.Later {
		entry := tradeEntry{Date: text.Date(t.Date), Symbol: t.Contract.Symbol, Delivery: t.Delivery, Roll: t.Roll}
		entry.Action, entry.Contracts = action(t.Sell)
		s.Later = append(s.Later, entry)
	}
	for i, part := range o.Parts {
		s.Deals = append(s.Deals, newDealEntry(part, j.spot(part.Name).quote, j.records[i]))
	}
	for _, note := range o.Notes {
		s.Notes = append(s.Notes, note.Message)
	}
	for _, note := range j.dataNotes.Of(dataset.NoteRollDays) {
		s.Notes = append(s.Notes, flagWords.Replace(note.Text))
	}
	return s
}

func newLegEntry(leg hedge.Leg) legEntry {
	entry := legEntry{
		Exact: math.Abs(leg.Exact), Symbol: leg.Contract.Symbol, Delivery: leg.Delivery,
		Size: leg.Contract.Size, Unit: leg.Contract.Unit, LastTrade: text.Date(leg.LastTrade),
	}
	entry.Action, entry.Contracts = action(leg.Sell)
	if leg.Quoted {
		entry.Price = &leg.Price
	}
	return entry
}

func newDealEntry(part hedge.Part, quote futures.PriceUnit, r record) dealEntry {
	entry := dealEntry{
		Fuel: part.Name, Side: part.Side, Quantity: part.Quantity, Unit: part.Unit,
		From: text.Date(part.From), To: text.Date(part.To),
		Quote: quote.String(), Spot: part.Spot, Price: part.Price,
	}
	for _, c := range part.Curves {
		entry.Curves = append(entry.Curves, curveEntry{Symbol: c.Contract.Symbol, Ratio: c.Ratio, Score: c.Score})
	}
	if r.orders != nil {
		entry.Record = newRecordEntry(r.orders)
	}
	if a := r.accounting; a != nil {
		entry.Accounting = &accountingEntry{
			Periods: a.Periods, Slope: a.Slope, R2: a.R2, F: a.F, P: a.P, RegressionPasses: a.RegressionPasses,
			Offset: a.Offset, OffsetPasses: a.OffsetPasses, PeriodsWithin: a.PeriodsWithin,
		}
	}
	return entry
}

func newRecordEntry(r *hedge.OrderRecord) *recordEntry {
	entry := &recordEntry{
		Orders: len(r.Orders), First: text.Date(r.Orders[0].Set), Last: text.Date(r.Orders[len(r.Orders)-1].Set),
		Coverage: r.Coverage, Advised: newRuleEntry(r.Advised), Unhedged: newRuleEntry(r.Unhedged),
	}
	for _, rule := range r.Benchmarks {
		entry.Rules = append(entry.Rules, newRuleEntry(rule))
	}
	return entry
}

func newRuleEntry(r hedge.RuleRecord) ruleEntry {
	return ruleEntry{
		Name: r.Name, Score: r.Score, Miss: r.Miss, VaR: r.Loss.VaR, ES: r.Loss.ES, Worst: r.Worst, Cost: r.Cost,
	}
}

func (s *summary) write(w io.Writer) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(s)
}
