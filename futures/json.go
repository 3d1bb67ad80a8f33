package futures

import (
	"encoding/json"
	"fmt"
	"reflect"
	"time"

	"github.com/crudevol/crudevol"
)

// contractJSON is a Contract in JSON.
type contractJSON struct {
	Symbol   string
	Size     float64
	Unit     Unit
	Calendar *Calendar `json:",omitempty"`
}

// MarshalJSON encodes the fields. It leaves out a calendar that the symbol implies.
func (c Contract) MarshalJSON() ([]byte, error) {
	form := contractJSON(c)
	builtIn, err := Lookup(c.Symbol)
	if err == nil && builtIn.Calendar == c.Calendar {
		form.Calendar = nil
	}
	return json.Marshal(form)
}

// UnmarshalJSON decodes what MarshalJSON wrote. A built-in contract comes back equal to the original.
func (c *Contract) UnmarshalJSON(data []byte) error {
	form := contractJSON{Symbol: c.Symbol, Size: c.Size, Unit: c.Unit} // a calendar must not be written over
	if err := json.Unmarshal(data, &form); err != nil {
		return err
	}
	if form.Calendar == nil && (c.Symbol == "" || c.Symbol == form.Symbol) {
		form.Calendar = c.Calendar
	}
	builtIn, err := Lookup(form.Symbol)
	if err == nil && form.Calendar == nil {
		form.Calendar = builtIn.Calendar
	}
	*c = Contract(form)
	return nil
}

// calendarJSON is a Calendar in JSON.
type calendarJSON struct {
	Rule     string      `json:",omitempty"` // the built-in contract whose rule and holidays it has
	Closed   []time.Time `json:",omitempty"` // the holidays, if there is no rule
	Expiries []Expiry    `json:",omitempty"`
}

// MarshalJSON encodes the listed expiries, with the holidays or the built-in contract that gives them.
func (c Calendar) MarshalJSON() ([]byte, error) {
	form := calendarJSON{Rule: c.ruleSymbol(), Expiries: c.listed}
	if form.Rule == "" && c.closed != nil {
		for _, holiday := range c.closed() {
			form.Closed = append(form.Closed, holiday.time())
		}
	}
	return json.Marshal(form)
}

// ruleSymbol returns the symbol of a built-in contract with c's rule, or "" if c has none.
func (c *Calendar) ruleSymbol() string {
	rule := reflect.ValueOf(c.rule).Pointer()
	for _, builtIn := range []Contract{CL, HO, NG, BRN} {
		if builtIn.Calendar != nil && reflect.ValueOf(builtIn.Calendar.rule).Pointer() == rule {
			return builtIn.Symbol
		}
	}
	return ""
}

// UnmarshalJSON decodes what MarshalJSON wrote, into a calendar that nothing else is using.
func (c *Calendar) UnmarshalJSON(data []byte) error {
	var form calendarJSON
	if err := json.Unmarshal(data, &form); err != nil {
		return err
	}
	if form.Rule == "" && len(form.Expiries) == 0 && len(form.Closed) == 0 {
		return nil
	}
	decoded, err := form.calendar()
	if err != nil {
		return fmt.Errorf("futures: %w: decoding a calendar: %w", crudevol.ErrFormat, err)
	}
	*c = *decoded
	return nil
}

func (form calendarJSON) calendar() (*Calendar, error) {
	if form.Rule == "" {
		return NewCalendar(form.Expiries, form.Closed)
	}
	builtIn, err := Lookup(form.Rule)
	if err != nil {
		return nil, err
	}
	return builtIn.Calendar.With(form.Expiries)
}
