package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/crudevol/crudevol/examples/internal/cli"
)

const (
	unitRemedy = "say how the prices are quoted, as -spot-unit cents/gal, -spot-unit USD/bbl or -futures-unit cents"
	fuelRemedy = "add -density for tonnes, as -density 0.8 for jet fuel, or -heat-content for units of energy"
)

// flagWords puts the flags, or plain words, in place of the library's names in a message.
var flagWords = strings.NewReplacer(
	"hedge: ", "",
	"dataset: ", "",
	"futures: ", "",
	"WithQuote", "-futures-unit",
	"with WithNearest", "after the file, as SYMBOL=FILE:FIRST,SECOND",
	"WithNearest", "the list of columns",
	"with WithColumns or Select", "in the file",
	"with WithColumns", "after the file, as FILE:COLUMN",
	"; choose a column with Select", "",
	", or give the contract the prices' own Calendar", "",
	"; shorten it", "",
	"add later months", "add later months to -expiries",
	"the Quantity", "the amount of -buy or -sell",
	"it, its Unit and the contract's Size", "it and its unit",
	"the Unit", "the units",
	"or an earlier Start", "or a nearer -when",
	"beyond the Window of any strategy", "or leave out -strategy",
	"Window", "window",
)

// remedies gives the flag that mends an error with a certain phrase.
var remedies = []struct{ phrase, remedy string }{
	{phrase: "cannot belong together", remedy: unitRemedy},
	{phrase: "density or heat content", remedy: fuelRemedy},
	{phrase: "or end both there", remedy: "add -as-of with that day"},
	{phrase: "and a hedge of", remedy: "give longer files to -spot and -futures, or a nearer -when"},
	{phrase: "the volatility model", remedy: "give a longer history, or leave out -model"},
	{phrase: "Window of", remedy: "give a longer history, or leave out -strategy"},
}

// inFlags words an error of the library for someone who knows only the flags.
func inFlags(err error) error {
	original := cli.Advise(err).Error()
	message := flagWords.Replace(original)
	for _, r := range remedies {
		if strings.Contains(original, r.phrase) {
			return errors.New(message + "\nHere, " + r.remedy)
		}
	}
	return errors.New(message)
}

// nameDeal says which deal an error means by an exposure's number.
func (j *job) nameDeal(err error) error {
	message := err.Error()
	for i := len(j.deals) - 1; i >= 0; i-- { // backwards, as "exposure 1" begins "exposure 12"
		message = strings.ReplaceAll(message, fmt.Sprint("exposure ", i), fmt.Sprint("the deal to ", j.deals[i]))
	}
	return errors.New(message)
}
