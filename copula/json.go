package copula

import "github.com/crudevol/crudevol/internal/support/jsonform"

// MarshalJSON encodes the fields, with the types of the margins and the copula.
func (m Joint) MarshalJSON() ([]byte, error) { return jsonform.Marshal(m) }

// UnmarshalJSON decodes what MarshalJSON wrote.
func (m *Joint) UnmarshalJSON(data []byte) error { return jsonform.Unmarshal(data, m) }

// MarshalJSON encodes the fields, with the type of Family.
func (c GAS) MarshalJSON() ([]byte, error) { return jsonform.Marshal(c) }

// UnmarshalJSON decodes what MarshalJSON wrote.
func (c *GAS) UnmarshalJSON(data []byte) error { return jsonform.Unmarshal(data, c) }

// MarshalJSON encodes the fields, with the type of Family.
func (c Rotated) MarshalJSON() ([]byte, error) { return jsonform.Marshal(c) }

// UnmarshalJSON decodes what MarshalJSON wrote.
func (c *Rotated) UnmarshalJSON(data []byte) error { return jsonform.Unmarshal(data, c) }
