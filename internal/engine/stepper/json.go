package stepper

import (
	"bytes"

	"github.com/crudevol/crudevol"
)

// MarshalJSON returns what [crudevol.SaveState] writes, for [crudevol.LoadState] to read.
func (s *State) MarshalJSON() ([]byte, error) {
	var file bytes.Buffer
	err := crudevol.SaveState(&file, s)
	return file.Bytes(), err
}
