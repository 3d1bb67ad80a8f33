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
	fold := func(s string) string { return Fold(strings.ReplaceAll(s, "_", " ")) }
	folded := fold(name)
	alike := func(s string) bool { return fold(s) == folded }
	for _, matches := range []func(c int) bool{
		func(c int) bool { return names[c] == name },
		func(c int) bool { return alike(names[c]) },
		func(c int) bool { return c < len(aliases) && slices.ContainsFunc(aliases[c], alike) },
	} {
		var found []int
		for c := range names {
			if matches(c) {
				found = append(found, c)
			}
		}
		if found != nil {
			return found
		}
	}
	return nil
}

// Distinct returns names with _2, _3 and so on added to the repeats.
func Distinct(names []string) []string {
	out := slices.Clone(names)
	taken := slices.Sorted(slices.Values(names))
	for i, name := range names {
		if !slices.Contains(names[:i], name) {
			continue
		}
		for n := count(names[:i], name) + 1; ; n++ {
			out[i] = name + "_" + strconv.Itoa(n)
			if at, found := slices.BinarySearch(taken, out[i]); !found {
				taken = slices.Insert(taken, at, out[i])
				break
			}
		}
	}
	return out
}

func count(names []string, name string) (n int) {
	for _, s := range names {
		if s == name {
			n++
		}
	}
	return n
}

// Prices returns the columns that could be the price: one if the names settle
// it. Columns without values give way to other prices, but to nothing else.
func Prices(names []string, empty func(column int) bool) []int {
	var named, others []int
	roles, subjects := make([]Role, len(names)), make([]string, len(names))
	for c, name := range names {
		roles[c], subjects[c] = Classify(name)
		if roles[c].IsPrice() {
			named = append(named, c)
		} else if roles[c] != Statistic {
			others = append(others, c)
		}
	}
	if named == nil {
		named = others
	}
	if filled := slices.DeleteFunc(slices.Clone(named), empty); len(filled) > 0 {
		named = filled
	}
	if len(named) < 2 || !roles[named[0]].IsPrice() {
		return named
	}
	best := Price
	for _, c := range named {
		if subjects[c] != subjects[named[0]] || isRepeat(names[c], names) {
			return named // the prices of different things
		}
		best = min(best, roles[c])
	}
	if slices.ContainsFunc(others, func(c int) bool { return isRepeat(names[c], names) }) {
		return append(named, others...)
	}
	return slices.DeleteFunc(named, func(c int) bool { return roles[c] != best })
}

// isRepeat reports whether name is what Distinct makes of a second price column.
func isRepeat(name string, names []string) bool {
	first, cut := strings.CutSuffix(name, "_2")
	return cut && RoleOf(first).IsPrice() && slices.Contains(names, first)
}

// Quote returns a user's text for a message, quoted and cut short if long.
func Quote(s string) string {
	const most = 70
	n := 0
	for i := range s {
		if n++; n > most {
			return strconv.Quote(s[:i]) + "..."
		}
	}
	return strconv.Quote(s)
}

// List returns the first few of n items, and how many more there are.
func List(n, most int, item func(i int) string) string {
	if n == most+1 {
		most = n
	}
	shown := make([]string, min(n, most))
	for i := range shown {
		shown[i] = item(i)
	}
	s := strings.Join(shown, ", ")
	if n > most {
		s += " and " + strconv.Itoa(n-most) + " more"
	}
	return s
}

// QuoteAll lists names for a message.
func QuoteAll(names []string) string {
	return List(len(names), 20, func(i int) string { return Quote(names[i]) })
}

// Count returns "1 date" or "2 dates".
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return strconv.Itoa(n) + " " + noun + "s"
}
