package dataset

import (
	_ "embed"
	"strings"
)

//go:generate go run ../internal/cmd/gensample prices sample.csv

//go:embed sample.csv
var sampleFile string

// Sample returns simulated daily prices that behave like crude oil's, in the
// columns simulated_spot and simulated_futures. They are not market data, and
// their dates mean nothing.
//
// The 2,501 prices were drawn from this library's DCC model with GJR margins,
// Student t errors and a VECM mean, so they are cointegrated.
func Sample() *Table {
	t, _ := Read(strings.NewReader(sampleFile)) // the file is a constant, and tested
	return t
}
