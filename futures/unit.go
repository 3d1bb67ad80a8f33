package futures

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/crudevol/crudevol"
)

// Unit measures a quantity of fuel. The zero value is no unit, so that none is ever assumed.
type Unit int

// The units.
const (
	Barrel     Unit = iota + 1 // 42 US gallons
	Gallon                     // the US gallon of 3.785411784 litres
	MMBtu                      // a million British thermal units
	Litre                      // a cubic decimetre
	CubicMetre                 // 1,000 litres of a liquid
	Tonne                      // 1,000 kilograms
	Therm                      // a tenth of an MMBtu
	Gigajoule                  // 0.9478 MMBtu
)

// dimension is what a unit measures.
type dimension int

const (
	volume dimension = iota
	mass
	energy
)

const (
	litresPerGallon    = 3.785411784
	gallonsPerBarrel   = 42
	gigajoulesPerMMBtu = 1.05505585262
	centsPerDollar     = 100
)

type unitFacts struct {
	name, plural string
	aliases      []string
	dimension    dimension
	size         float64 // in gallons, tonnes or MMBtu
}

var units = [...]unitFacts{
	Barrel: {name: "barrel", plural: "barrels", aliases: []string{"bbl"}, size: gallonsPerBarrel},
	Gallon: {name: "gallon", plural: "gallons", aliases: []string{"gal", "usg"}, size: 1},
	MMBtu:  {name: "MMBtu", plural: "MMBtu", aliases: []string{"dth", "dekatherm"}, dimension: energy, size: 1},
	Litre:  {name: "litre", plural: "litres", aliases: []string{"l", "liter"}, size: 1 / litresPerGallon},
	CubicMetre: {
		name: "cubic metre", plural: "cubic metres", aliases: []string{"m3", "cubic meter"},
		size: 1000 / litresPerGallon,
	},
	Tonne: {name: "tonne", plural: "tonnes", aliases: []string{"t", "mt", "metric ton"}, dimension: mass, size: 1},
	Therm: {name: "therm", plural: "therms", dimension: energy, size: 0.1},
	Gigajoule: {
		name: "gigajoule", plural: "gigajoules", aliases: []string{"gj"},
		dimension: energy, size: 1 / gigajoulesPerMMBtu,
	},
}

// Validate reports whether u is one of the units.
func (u Unit) Validate() error {
	if u == 0 {
		return fmt.Errorf("%w: no unit is given; set one, such as futures.Barrel", crudevol.ErrArgument)
	}
	if u < 0 || int(u) >= len(units) {
		return fmt.Errorf("%w: %d is not a unit", crudevol.ErrArgument, int(u))
	}
	return nil
}

// String returns the unit's name, such as "barrel".
func (u Unit) String() string {
	if u.Validate() != nil {
		return fmt.Sprintf("Unit(%d)", int(u))
	}
	return units[u].name
}

// Plural returns the name of several, such as "barrels".
func (u Unit) Plural() string {
	if u.Validate() != nil {
		return u.String()
	}
	return units[u].plural
}

// ParseUnit returns the unit with a name or abbreviation such as "barrels", "gal" or "mmbtu".
func ParseUnit(name string) (Unit, error) {
	word := strings.ToLower(strings.TrimSpace(name))
	singular := strings.TrimSuffix(word, "s")
	var known []string
	for u := Barrel; int(u) < len(units); u++ {
		if singular == strings.ToLower(units[u].name) || slices.Contains(units[u].aliases, singular) {
			return u, nil
		}
		known = append(known, units[u].name)
	}
	return 0, fmt.Errorf("futures: %w: %q is not a unit; use one of %s",
		crudevol.ErrArgument, name, strings.Join(known, ", "))
}

// MarshalText writes the unit's name, and nothing for the zero value.
func (u Unit) MarshalText() ([]byte, error) {
	if u == 0 {
		return nil, nil
	}
	return []byte(u.String()), u.Validate()
}

// UnmarshalText reads what [ParseUnit] does, or nothing as the zero value.
func (u *Unit) UnmarshalText(text []byte) error {
	if len(text) == 0 {
		*u = 0
		return nil
	}
	parsed, err := ParseUnit(string(text))
	if err != nil {
		return err
	}
	*u = parsed
	return nil
}

// Fuel holds what it takes to convert between volume, mass and energy. A field that no
// conversion needs may be left at zero.
type Fuel struct {
	Density     float64 // kilograms a litre: about 0.80 for jet fuel and 0.85 for diesel
	HeatContent float64 // MMBtu a barrel: about 5.8 for crude oil
}

// Liquid fuels lie well inside these bounds. A density beyond them is in other units, such as
// kilograms a cubic metre or barrels a tonne.
const (
	minDensity = 0.3
	maxDensity = 1.5
)

// Validate reports whether the fields are zero or plausible.
func (f Fuel) Validate() error {
	plausible := f.Density >= minDensity && f.Density <= maxDensity
	if f.Density != 0 && !plausible {
		return fmt.Errorf("%w: the density is %v: give it in kilograms a litre, such as 0.8",
			crudevol.ErrArgument, f.Density)
	}
	if !(f.HeatContent >= 0) || math.IsInf(f.HeatContent, 1) {
		return fmt.Errorf("%w: the heat content is %v: give it in MMBtu a barrel, such as 5.8",
			crudevol.ErrArgument, f.HeatContent)
	}
	return nil
}

// gallons returns the volume of one unit of the fuel.
func (f Fuel) gallons(u Unit) (float64, error) {
	size := units[u].size
	switch units[u].dimension {
	case mass:
		if f.Density == 0 {
			return 0, fmt.Errorf("%w: that needs the fuel's density", crudevol.ErrArgument)
		}
		const kilogramsPerTonne = 1000
		return size * kilogramsPerTonne / f.Density / litresPerGallon, nil
	case energy:
		if f.HeatContent == 0 {
			return 0, fmt.Errorf("%w: that needs the fuel's heat content", crudevol.ErrArgument)
		}
		return size / f.HeatContent * gallonsPerBarrel, nil
	default:
		return size, nil
	}
}

// factor returns how many of one unit make another.
func (f Fuel) factor(from, to Unit) (float64, error) {
	for _, err := range []error{from.Validate(), to.Validate(), f.Validate()} {
		if err != nil {
			return 0, err
		}
	}
	if units[from].dimension == units[to].dimension {
		return units[from].size / units[to].size, nil
	}
	fromGallons, err := f.gallons(from)
	if err != nil {
		return 0, err
	}
	toGallons, err := f.gallons(to)
	if err != nil {
		return 0, err
	}
	return fromGallons / toGallons, nil
}

// Convert returns a quantity of a fuel in another unit.
func Convert(quantity float64, from, to Unit, fuel Fuel) (float64, error) {
	factor, err := fuel.factor(from, to)
	if err != nil {
		return 0, fmt.Errorf("futures: converting %s to %s: %w", from.Plural(), to.Plural(), err)
	}
	if math.IsNaN(quantity) || math.IsInf(quantity, 0) {
		return 0, fmt.Errorf("futures: %w: %v cannot be converted", crudevol.ErrArgument, quantity)
	}
	return quantity * factor, nil
}

// PriceUnit is how a price is quoted, such as in cents a gallon.
type PriceUnit struct {
	Per   Unit
	Cents bool // hundredths of the currency
}

// String returns such as "cents per gallon", or "cents" if Per is not set.
func (p PriceUnit) String() string {
	money := "dollars"
	if p.Cents {
		money = "cents"
	}
	if p.Per == 0 {
		return money
	}
	return money + " per " + p.Per.String()
}

// ConvertPrice returns a price of a fuel as it would be quoted in another way.
func ConvertPrice(price float64, from, to PriceUnit, fuel Fuel) (float64, error) {
	converted, err := Convert(price, to.Per, from.Per, fuel) // a price scales inversely to a quantity
	if err != nil {
		return 0, err
	}
	if from.Cents {
		converted /= centsPerDollar
	}
	if to.Cents {
		converted *= centsPerDollar
	}
	return converted, nil
}
