package stattest

import (
	"encoding/json"
	"fmt"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/coint"
	"github.com/crudevol/crudevol/internal/support/jsonform"
)

// cointegrationFields is a Cointegration without its methods.
type cointegrationFields Cointegration

// cointegrationJSON is a Cointegration in JSON.
type cointegrationJSON struct {
	cointegrationFields
	Fit *coint.Fit `json:",omitempty"`
}

// MarshalJSON encodes the fields, and the vectors that [Cointegration.Relations] needs.
func (c Cointegration) MarshalJSON() ([]byte, error) {
	form := cointegrationJSON{cointegrationFields: cointegrationFields(c)}
	if c.fit.Observations > 0 {
		form.Fit = &c.fit
	}
	return json.Marshal(form)
}

// UnmarshalJSON decodes what MarshalJSON wrote.
func (c *Cointegration) UnmarshalJSON(data []byte) error {
	if err := jsonform.CheckTarget(c); err != nil {
		return fmt.Errorf("stattest: %w: %w", crudevol.ErrFormat, err)
	}
	form := cointegrationJSON{cointegrationFields: cointegrationFields(*c)}
	if err := json.Unmarshal(data, &form); err != nil {
		return err
	}
	*c = Cointegration(form.cointegrationFields)
	if form.Fit != nil {
		c.fit = *form.Fit
	}
	return nil
}
