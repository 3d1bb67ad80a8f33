package words

import (
	"slices"
	"strconv"
	"strings"
)

// Find returns the columns that a name may stand for: those so named exactly;
// failing that, in another case or without accents; failing that, those that
// have it among their aliases. There may be fewer aliases than names.
func Find(name string, names []string, aliases [][]string) []int {
	found := indicesWhere(names, func(s string) bool { return s == name })
	if len(found) > 0 {
		return found
	}

	folded := foldName(name)
	isAlike := func(s string) bool { return foldName(s) == folded }
	found = indicesWhere(names, isAlike)
	if len(found) > 0 {
		return found
	}

	aliases = aliases[:min(len(aliases), len(names))]
	return indicesWhere(aliases, func(list []string) bool { return slices.ContainsFunc(list, isAlike) })
}

// foldName is Fold with underscores taken as spaces.
func foldName(s string) string { return Fold(strings.ReplaceAll(s, "_", " ")) }

func indicesWhere[T any](items []T, matches func(T) bool) []int {
	var indices []int
	for i, item := range items {
		if matches(item) {
			indices = append(indices, i)
		}
	}
	return indices
}

// Distinct returns names with _2, _3 and so on added to the repeats.
func Distinct(names []string) []string {
	taken := make(map[string]bool, len(names))
	for _, name := range names {
		taken[name] = true
	}

	distinct := slices.Clone(names)
	occurrences := make(map[string]int, len(names))
	for i, name := range names {
		occurrences[name]++
		if occurrences[name] == 1 {
			continue
		}
		n := occurrences[name]
		for taken[numbered(name, n)] {
			n++
		}
		distinct[i] = numbered(name, n)
		taken[distinct[i]] = true
	}
	return distinct
}

func numbered(name string, n int) string { return name + "_" + strconv.Itoa(n) }

// Prices returns the columns that could be the price: one if the names settle
// it. Columns without values give way to other prices, but to nothing else.
func Prices(names []string, empty func(column int) bool) []int {
	roles := make([]Role, len(names))
	subjects := make([]string, len(names))
	var prices []int // the columns that are named as prices
	var others []int // those that are named neither as prices nor as statistics
	for c, name := range names {
		roles[c], subjects[c] = Classify(name)
		switch {
		case roles[c].IsPrice():
			prices = append(prices, c)
		case roles[c] != Statistic:
			others = append(others, c)
		}
	}
	if len(prices) == 0 {
		return preferFilled(others, empty)
	}
	prices = preferFilled(prices, empty)
	if len(prices) == 1 {
		return prices
	}

	// Among the prices of one thing, the best role wins: a settlement before a close.
	isRepeated := func(c int) bool { return isRepeatedPrice(names[c], names) }
	best := Price
	for _, c := range prices {
		if subjects[c] != subjects[prices[0]] || isRepeated(c) {
			return prices // of different things
		}
		best = min(best, roles[c])
	}
	if slices.ContainsFunc(others, isRepeated) {
		return append(prices, others...)
	}
	return slices.DeleteFunc(prices, func(c int) bool { return roles[c] != best })
}

// preferFilled returns the columns that are not empty, or all of them if all are.
func preferFilled(columns []int, empty func(column int) bool) []int {
	filled := slices.DeleteFunc(slices.Clone(columns), empty)
	if len(filled) == 0 {
		return columns
	}
	return filled
}

// isRepeatedPrice reports whether name is what Distinct makes of a second price column.
func isRepeatedPrice(name string, names []string) bool {
	original, isSecond := strings.CutSuffix(name, "_2")
	return isSecond && RoleOf(original).IsPrice() && slices.Contains(names, original)
}
