package univariate

import "github.com/crudevol/crudevol/internal/support/jsonform"

// MarshalJSON encodes the fields, with the type of Dist.
func (m GARCH) MarshalJSON() ([]byte, error) { return jsonform.Marshal(m) }

// UnmarshalJSON decodes what MarshalJSON wrote.
func (m *GARCH) UnmarshalJSON(data []byte) error { return jsonform.Unmarshal(data, m) }

// MarshalJSON encodes the fields, with the type of Dist.
func (m GJR) MarshalJSON() ([]byte, error) { return jsonform.Marshal(m) }

// UnmarshalJSON decodes what MarshalJSON wrote.
func (m *GJR) UnmarshalJSON(data []byte) error { return jsonform.Unmarshal(data, m) }

// MarshalJSON encodes the fields, with the type of Dist.
func (m EGARCH) MarshalJSON() ([]byte, error) { return jsonform.Marshal(m) }

// UnmarshalJSON decodes what MarshalJSON wrote.
func (m *EGARCH) UnmarshalJSON(data []byte) error { return jsonform.Unmarshal(data, m) }

// MarshalJSON encodes the fields, with the type of Dist.
func (m APARCH) MarshalJSON() ([]byte, error) { return jsonform.Marshal(m) }

// UnmarshalJSON decodes what MarshalJSON wrote.
func (m *APARCH) UnmarshalJSON(data []byte) error { return jsonform.Unmarshal(data, m) }

// MarshalJSON encodes the fields, with the type of Dist.
func (m EWMA) MarshalJSON() ([]byte, error) { return jsonform.Marshal(m) }

// UnmarshalJSON decodes what MarshalJSON wrote.
func (m *EWMA) UnmarshalJSON(data []byte) error { return jsonform.Unmarshal(data, m) }

// MarshalJSON encodes the fields, with the type of Dist.
func (m RealizedGARCH) MarshalJSON() ([]byte, error) { return jsonform.Marshal(m) }

// UnmarshalJSON decodes what MarshalJSON wrote.
func (m *RealizedGARCH) UnmarshalJSON(data []byte) error { return jsonform.Unmarshal(data, m) }

// MarshalJSON encodes the fields, with the type of Dist.
func (m FIGARCH) MarshalJSON() ([]byte, error) { return jsonform.Marshal(m) }

// UnmarshalJSON decodes what MarshalJSON wrote.
func (m *FIGARCH) UnmarshalJSON(data []byte) error { return jsonform.Unmarshal(data, m) }

// MarshalJSON encodes the fields, with the type of Dist.
func (m ComponentGARCH) MarshalJSON() ([]byte, error) { return jsonform.Marshal(m) }

// UnmarshalJSON decodes what MarshalJSON wrote.
func (m *ComponentGARCH) UnmarshalJSON(data []byte) error { return jsonform.Unmarshal(data, m) }

// MarshalJSON encodes the fields, with the type of Dist.
func (m SwitchingGARCH) MarshalJSON() ([]byte, error) { return jsonform.Marshal(m) }

// UnmarshalJSON decodes what MarshalJSON wrote.
func (m *SwitchingGARCH) UnmarshalJSON(data []byte) error { return jsonform.Unmarshal(data, m) }

// MarshalJSON encodes the fields, with the type of Dist.
func (m HAR) MarshalJSON() ([]byte, error) { return jsonform.Marshal(m) }

// UnmarshalJSON decodes what MarshalJSON wrote.
func (m *HAR) UnmarshalJSON(data []byte) error { return jsonform.Unmarshal(data, m) }

// MarshalJSON encodes the fields, with the type of Dist.
func (m GARCHMIDAS) MarshalJSON() ([]byte, error) { return jsonform.Marshal(m) }

// UnmarshalJSON decodes what MarshalJSON wrote.
func (m *GARCHMIDAS) UnmarshalJSON(data []byte) error { return jsonform.Unmarshal(data, m) }

// MarshalJSON encodes the fields, with the types of the models and the distributions.
func (g Grid) MarshalJSON() ([]byte, error) { return jsonform.Marshal(g) }

// UnmarshalJSON decodes what MarshalJSON wrote.
func (g *Grid) UnmarshalJSON(data []byte) error { return jsonform.Unmarshal(data, g) }
