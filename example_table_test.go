package crudevol_test

import (
	"fmt"
	"log"
	"os"

	"github.com/crudevol/crudevol"
)

func ExampleTable() {
	slope := func(b, tRatio, p float64) crudevol.Cell {
		return crudevol.NumberCell(b, 3).WithStars(p).WithBeneath(crudevol.NumberCell(tRatio, 2))
	}
	t := crudevol.NewTable("Hedges of jet fuel", "Futures", "Ratio", "Effectiveness")
	t.Columns[1].Bracket = "t"
	t.AddRow("Heating oil", slope(0.91274, 41.3, 0), crudevol.PercentCell(0.8312, 1))
	t.AddRow("Gas", slope(0.04519, 1.8, 0.072), crudevol.MissingCell())
	t.Notes = []string{"t-ratios are in brackets."}

	fmt.Println(t)
	if err := t.WriteCSV(os.Stdout); err != nil { // or WriteMarkdown, or WriteLaTeX
		log.Fatal(err)
	}
	// Output:
	// Hedges of jet fuel
	//
	// Futures       Ratio     Effectiveness
	// -------------------------------------
	// Heating oil   0.913***          83.1%
	//              (41.30)
	// Gas           0.045*                -
	//               (1.80)
	// t-ratios are in brackets.
	//
	// Futures,Ratio,Ratio (t),Ratio (stars),Effectiveness
	// Heating oil,0.91274,41.3,***,0.8312
	// Gas,0.04519,1.8,*,
}
