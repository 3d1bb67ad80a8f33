package multivariate

import "github.com/crudevol/crudevol/internal/support/jsonform"

// MarshalJSON encodes the fields, with the types of Dist and the margins.
func (m CCC) MarshalJSON() ([]byte, error) { return jsonform.Marshal(m) }

// UnmarshalJSON decodes what MarshalJSON wrote.
func (m *CCC) UnmarshalJSON(data []byte) error { return jsonform.Unmarshal(data, m) }

// MarshalJSON encodes the fields, with the types of Dist and the margins.
func (m DCC) MarshalJSON() ([]byte, error) { return jsonform.Marshal(m) }

// UnmarshalJSON decodes what MarshalJSON wrote.
func (m *DCC) UnmarshalJSON(data []byte) error { return jsonform.Unmarshal(data, m) }

// MarshalJSON encodes the fields, with the type of Dist.
func (m BEKK) MarshalJSON() ([]byte, error) { return jsonform.Marshal(m) }

// UnmarshalJSON decodes what MarshalJSON wrote.
func (m *BEKK) UnmarshalJSON(data []byte) error { return jsonform.Unmarshal(data, m) }

// MarshalJSON encodes the fields, with the type of Dist.
func (m EWMA) MarshalJSON() ([]byte, error) { return jsonform.Marshal(m) }

// UnmarshalJSON decodes what MarshalJSON wrote.
func (m *EWMA) UnmarshalJSON(data []byte) error { return jsonform.Unmarshal(data, m) }

// MarshalJSON encodes the fields, with the type of Dist.
func (m VARMAGARCH) MarshalJSON() ([]byte, error) { return jsonform.Marshal(m) }

// UnmarshalJSON decodes what MarshalJSON wrote.
func (m *VARMAGARCH) UnmarshalJSON(data []byte) error { return jsonform.Unmarshal(data, m) }
