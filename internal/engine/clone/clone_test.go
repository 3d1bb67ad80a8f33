package clone_test

import (
	"errors"
	"log"
	"reflect"
	"testing"
	"time"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/internal/engine/clone"
	"github.com/crudevol/crudevol/internal/testing/testkit"
	"github.com/crudevol/crudevol/multivariate"
	"github.com/crudevol/crudevol/univariate"
)

func TestFittingACopyLeavesTheOriginal(t *testing.T) {
	r := testkit.Simulated(t, "spot", "futures")
	margins := []univariate.Model{&univariate.GJR{Dist: &dist.Normal{}}, &univariate.GARCH{}}
	var m crudevol.Model = &multivariate.DCC{Margins: margins}
	if _, err := m.Fit(t.Context(), r.Slice(0, 400)); err != nil {
		t.Fatal(err)
	}
	before, _ := m.LogLik(r)

	c := clone.Model(m)
	got, err := c.LogLik(r)
	if err != nil || got != before {
		t.Fatalf("the copy gives %v, %v; want %v", got, err, before)
	}
	if _, err := c.Fit(t.Context(), r.Slice(400, 800)); err != nil {
		t.Fatal(err)
	}
	after, _ := m.LogLik(r)
	refitted, _ := c.LogLik(r)
	if after != before || refitted == before {
		t.Errorf("the original went from %v to %v, and the copy to %v", before, after, refitted)
	}
}

// private is a caller's model with every kind of field.
type private struct {
	crudevol.Model
	self        *private
	one, same   *float64
	rows        [][]float64
	table       map[int][]float64
	pair        [2]*float64
	err         error
	since       time.Time
	log         *log.Logger
	byValueOnly struct{ weights []float64 }
}

// numbers returns the address of a number in each field that a copy must not share.
func (p *private) numbers() []*float64 {
	return []*float64{
		&p.Model.(*univariate.GARCH).Alpha[0],
		p.one,
		&p.rows[0][0],
		&p.table[7][0],
		p.pair[0],
		&p.byValueOnly.weights[0],
	}
}

func TestUnexportedFields(t *testing.T) {
	m := &private{
		Model: &univariate.GARCH{Alpha: []float64{1}},
		one:   new(1.0),
		rows:  [][]float64{{1}},
		table: map[int][]float64{7: {1}},
		pair:  [2]*float64{new(1.0)},
		err:   crudevol.ErrData,
		since: time.Now(),
		log:   log.Default(),
	}
	m.self = m
	m.same = m.one
	m.byValueOnly.weights = []float64{1}

	c := clone.Model(m)
	if !reflect.DeepEqual(c, m) {
		t.Fatalf("the copy is %+v, want %+v", c, m)
	}
	if c.self != c || c.same != c.one {
		t.Error("pointers that are equal in the original differ in the copy")
	}
	if !errors.Is(c.err, crudevol.ErrData) || c.log != m.log || c.since.Location() != time.Local {
		t.Error("the error, the logger or the time zone was copied")
	}
	originals := m.numbers()
	for i, p := range c.numbers() {
		if p == originals[i] {
			t.Errorf("number %d is shared", i)
		}
	}
	if clone.Model[crudevol.Model](nil) != nil || clone.Model[*counted](nil) != nil {
		t.Error("the copy of nil is not nil")
	}
}

type counted struct {
	crudevol.Model
	generation int
}

func (c *counted) Clone() crudevol.Model { return &counted{generation: c.generation + 1} }

func TestOwnCloneMethod(t *testing.T) {
	got := clone.Model(&counted{}).generation
	if got != 1 {
		t.Errorf("Clone was called %d times", got)
	}

	type outer struct{ *counted }
	m := outer{&counted{}}
	c, ok := clone.Model[crudevol.Model](m).(outer)
	if !ok || c.counted == m.counted {
		t.Error("an embedded model's Clone stood in for the whole")
	}
}
