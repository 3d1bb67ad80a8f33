package jump_test

import (
	"context"
	"fmt"
	"log"

	"github.com/crudevol/crudevol/dataset"
	"github.com/crudevol/crudevol/jump"
)

func ExampleARJI() {
	r, err := dataset.Sample().LogReturns() // simulated spot and futures
	if err != nil {
		log.Fatal(err)
	}
	r = r.Select(0)
	r.Values[0][1000] = -15 // a crash
	m := &jump.ARJI{}
	if _, err := m.Fit(context.Background(), r); err != nil {
		log.Fatal(err)
	}
	jumps, err := m.Jumps(r)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("the probability of a jump that day is %.1f\n", jumps.Prob[1000])
	// Output:
	// the probability of a jump that day is 1.0
}

func ExampleCBPGARCH() {
	r, err := dataset.Sample().LogReturns() // simulated spot and futures
	if err != nil {
		log.Fatal(err)
	}
	r.Values[0][1000], r.Values[1][1000] = -15, -14 // a crash
	m := &jump.CBPGARCH{ConstantIntensity: true}
	if _, err := m.Fit(context.Background(), r); err != nil {
		log.Fatal(err)
	}
	jumps, err := m.Jumps(r)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("the probability that both jumped is %.1f\n", jumps.BothProb[1000])
	// Output:
	// the probability that both jumped is 1.0
}
