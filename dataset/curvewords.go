package dataset

import (
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/crudevol/crudevol/dataset/internal/cell"
	"github.com/crudevol/crudevol/dataset/internal/words"
	"github.com/crudevol/crudevol/futures"
)

// vocabulary is how files name a commodity, in lower case.
type vocabulary struct {
	symbols   []string // the exchange's first, and then the vendors'
	names     []string // words that tell it from the other commodities
	attendant []string // words that go with those, and tell nothing alone
}

var commodities = []vocabulary{
	{
		symbols:   strings.Fields("cl rcl"),
		names:     strings.Fields("wti cushing"),
		attendant: strings.Fields("crude oil light sweet ok west texas intermediate"),
	},
	{
		symbols:   strings.Fields("ho"),
		names:     strings.Fields("heating ulsd"),
		attendant: strings.Fields("oil diesel new york ny harbor"),
	},
	{
		symbols:   strings.Fields("rb xb"),
		names:     strings.Fields("rbob"),
		attendant: strings.Fields("gasoline reformulated regular new york ny harbor"),
	},
	{
		symbols:   strings.Fields("ng rng"),
		names:     strings.Fields("natural natgas henry"),
		attendant: strings.Fields("gas nat hub"),
	},
	{
		symbols:   strings.Fields("brn b co lco bz cb"),
		names:     strings.Fields("brent"),
		attendant: strings.Fields("crude oil europe"),
	},
}

// vocabularyOf returns the words for a contract. One that has a built-in
// contract's calendar under another symbol is known by that symbol alone.
func vocabularyOf(contract futures.Contract) vocabulary {
	symbol := strings.Join(labelWords(contract.Symbol), "")
	for _, v := range commodities {
		if v.symbols[0] == symbol {
			return v
		}
	}
	return vocabulary{symbols: []string{symbol}}
}

func (v vocabulary) has(word string) bool {
	return slices.Contains(v.symbols, word) || slices.Contains(v.names, word)
}

// isCommodity reports whether a word names any of the built-in contracts.
func isCommodity(word string) bool {
	return slices.ContainsFunc(commodities, func(v vocabulary) bool { return v.has(word) })
}

var (
	// fillerWords are exchanges, vendors' marks and units, which say nothing of what a series is.
	fillerWords = strings.Fields(`nym nymex cme ice ifeu comdty chris future futures fut contract month delivery
		daily continuous generic nearby usd us dollars dollar cents cent per barrel bbl gallon gal mmbtu million btu`)

	// placeWords come before the number of a nearest contract.
	placeWords = strings.Fields("contract month nearby future futures fut position pos")

	// derivedWords name a series that is no contract's price.
	derivedWords = strings.Fields("spot cash spread crack basis return returns oi")

	ordinals = strings.Fields("first second third fourth fifth sixth")
)

// monthCodes are the exchanges' letters for January to December.
const monthCodes = "fghjkmnquvxz"

func monthOfCode(letter string) time.Month { return time.Month(strings.Index(monthCodes, letter) + 1) }

// monthOfName returns the month that a word names or abbreviates, in any language of the dates, or 0.
func monthOfName(word string) time.Month {
	const rotterdam = "ara" // and not the Turkish December
	if word == rotterdam || strings.ContainsFunc(word, unicode.IsDigit) {
		return 0
	}
	return time.Month(cell.MonthOf(word))
}

// labelWords returns the runs of letters and digits in a name, in lower case.
func labelWords(name string) []string {
	isGap := func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }
	return strings.FieldsFunc(words.Fold(name), isGap)
}
