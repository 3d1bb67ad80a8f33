package crudevol

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/crudevol/crudevol/internal/support/text"
)

// paramPlace is what the name of a parameter, such as "nu", "mu[spot]" or "A[spot,futures]", says of it.
type paramPlace struct {
	symbol string
	assets []int // none, one or two

	// An element of a matrix may carry the past of one asset into the equation of another.
	isDirected bool
	from, to   int
}

// crossesAssets reports whether the parameter runs from one asset to a different one.
func (p paramPlace) crossesAssets() bool { return p.isDirected && p.from != p.to }

// runsFromFirst reports whether element [i,j] runs from i to j, for a parameter that crosses assets.
func (p paramPlace) runsFromFirst() bool { return p.from == p.assets[0] }

// places returns the place of each of the parameters.
func (e *Estimate) places() []paramPlace {
	labels := e.assetLabels()
	fromFirst := e.spilloverSymbols(labels)
	places := make([]paramPlace, len(e.Params))
	for k, param := range e.Params {
		place := labels.place(param.Name)
		runsFromFirst, isSpillover := fromFirst[place.symbol]
		if len(place.assets) == 2 && (isSpillover || isLagOfMean(place.symbol)) {
			place.isDirected = true
			place.to, place.from = place.assets[0], place.assets[1]
			if runsFromFirst {
				place.from, place.to = place.to, place.from
			}
		}
		places[k] = place
	}
	return places
}

// spilloverSymbols returns the matrices of the Spillovers, and for each whether [i,j] runs from i to j.
func (e *Estimate) spilloverSymbols(labels assetLabels) map[string]bool {
	fromFirst := map[string]bool{}
	for _, spillover := range e.Spillovers {
		for _, name := range spillover.Params {
			place := labels.place(name)
			if len(place.assets) == 2 {
				fromFirst[place.symbol] = place.assets[0] == spillover.From
			}
		}
	}
	return fromFirst
}

// isLagOfMean reports whether a symbol, such as "ar" or "ma2", is a matrix of the mean equation,
// which has a row for each asset's equation.
func isLagOfMean(symbol string) bool {
	symbol = strings.TrimRight(symbol, "0123456789")
	return symbol == "ar" || symbol == "ma"
}

// assetLabels gives the asset that each label in a parameter's name stands for.
type assetLabels map[string]int

// assetLabels returns the assets' indices and, if they tell the assets apart, their names.
func (e *Estimate) assetLabels() assetLabels {
	labels := assetLabels{}
	for i := range e.Assets {
		labels[strconv.Itoa(i)] = i
	}
	if allDiffer(e.Assets) {
		for i, name := range e.Assets {
			labels[name] = i
		}
	}
	return labels
}

func allDiffer(names []string) bool {
	return len(slices.Compact(slices.Sorted(slices.Values(names)))) == len(names)
}

// place takes a name apart. A label may itself hold commas and brackets.
func (labels assetLabels) place(name string) paramPlace {
	symbol, inside, _ := strings.Cut(name, "[")
	inside, hasLabels := strings.CutSuffix(inside, "]")
	if !hasLabels {
		return paramPlace{symbol: name}
	}
	if i, ok := labels[inside]; ok {
		return paramPlace{symbol: symbol, assets: []int{i}}
	}
	for at, r := range inside {
		if r != ',' {
			continue
		}
		i, hasFirst := labels[inside[:at]]
		j, hasSecond := labels[inside[at+1:]]
		if hasFirst && hasSecond {
			return paramPlace{symbol: symbol, assets: []int{i, j}}
		}
	}
	return paramPlace{symbol: name}
}

// direction returns such as "spot to futures", or "" for a parameter that does not cross assets.
func (e *Estimate) direction(p paramPlace) string {
	if !p.crossesAssets() {
		return ""
	}
	return text.Printable(e.Assets[p.from]) + " to " + text.Printable(e.Assets[p.to])
}

// directionNotes says which way the elements off the diagonals of the matrices run.
func (e *Estimate) directionNotes() []string {
	var forward, backward []string
	for _, place := range e.places() {
		if !place.crossesAssets() {
			continue
		}
		matrices := &backward
		if place.runsFromFirst() {
			matrices = &forward
		}
		element := place.symbol + "[i,j]"
		if !slices.Contains(*matrices, element) {
			*matrices = append(*matrices, element)
		}
	}

	var notes []string
	if forward != nil {
		notes = append(notes, fmt.Sprintf("In %s the effect runs from asset i to asset j.", joinWithAnd(forward)))
	}
	if backward != nil {
		notes = append(notes, fmt.Sprintf("In %s the effect runs from asset j to asset i.", joinWithAnd(backward)))
	}
	hasCrossTerm := slices.ContainsFunc(e.Params, func(p Param) bool { return isOffDiagonalOfA(p.Name) })
	if hasCrossTerm && len(e.Spillovers) == 0 {
		notes = append(notes, bothDirectionsNote)
	}
	return notes
}

// bothDirectionsNote is for a result that does not list its spillovers.
const bothDirectionsNote = "In A[i,j] and B[i,j] the effect runs from asset i to asset j in BEKK, " +
	"and from j to i in VARMA-GARCH."

// isOffDiagonalOfA reports whether a name is A[i,j] for two different labels.
func isOffDiagonalOfA(name string) bool {
	inside, isOfA := strings.CutPrefix(strings.TrimSuffix(name, "]"), "A[")
	half := inside[:len(inside)/2]
	return isOfA && strings.Contains(inside, ",") && inside != half+","+half
}

func joinWithAnd(items []string) string {
	last := len(items) - 1
	if last < 1 {
		return strings.Join(items, "")
	}
	return strings.Join(items[:last], ", ") + " and " + items[last]
}
