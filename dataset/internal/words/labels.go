package words

import (
	"regexp"
	"slices"
	"strings"
)

// Label is what a column of a long table says about the series that a row belongs to.
type Label int

// The labels, in the order in which they are tried and make up a name.
const (
	NoLabel      Label = iota
	Symbol             // a ticker or a series' code
	Market             // the name of a product
	Place              // where it is delivered
	Contract           // a futures contract or its month
	ContractYear       // the year of that month, in a column of its own
	Expiry             // a contract's last day, or its place on the curve
	Field              // which figure the row holds, as PX_LAST
	Identifier         // a vendor's number for an instrument
	Unit               // what its figures are in
)

// OfContract reports whether the label tells the contracts of one market apart.
func (l Label) OfContract() bool { return l >= Contract && l <= Expiry }

// OfMarket reports whether the label says what is traded, or where.
func (l Label) OfMarket() bool { return l >= Symbol && l <= Place }

// labelHeadings has the headings of each label, folded and without spaces.
var labelHeadings = [...][]string{
	Symbol: strings.Fields(`symbol symbols sym ticker tickers ric security securityid securitydesc securities
		instrument series seriesid msn rawsymbol tradingsymbol localsymbol globexsymbol productcode productsymbol
		commoditycode root rootsymbol underlying mdc isin simbolo symbole tckrsymb 代码 品种`),
	Market: strings.Fields(`name product productname commodity commodityname market marketname asset grade crude
		benchmark seriesname seriesdescription instrumentname securityname assessment produkt
		produit produto prodotto ware rohstoff sorte fuel`),
	Place: strings.Fields(`hub location region port terminal`),
	Contract: strings.Fields(`contract contracts contractmonth contractcode contractname contractsymbol contractid
		contractperiod contractdate contractmonthyear delivery deliverymonth deliveryperiod deliverydate deliverystart
		expirymonth expirationmonth maturitymonth maturitymonthyear mmy monthcode futuresmonth promptmonth strip
		kontrakt contrato contrat 合约 合约代码 交割月份 限月`),
	ContractYear: strings.Fields(`contractyear deliveryyear expiryyear expirationyear maturityyear`),
	Expiry: strings.Fields(`expiry expirydate expiration expirationdate expires expdate expirydt xprydt maturity
		maturitydate matdt lasttradedate lasttradingday lasttradingdate lasttradeabledt lasttrddt tenor nearby
		position contractnumber vencimiento vencimento echeance`),
	Field:      strings.Fields(`field fields variable attribute measure metric bate pricetype datatype`),
	Identifier: strings.Fields(`instrumentid productid publisherid rtype id code`),
	Unit:       strings.Fields(`unit units uom currency ccy`),
}

// LabelOf returns the label that a heading announces.
func LabelOf(heading string) Label {
	if heading == "" || len(heading) > maxHeadingBytes {
		return NoLabel
	}
	joined := strings.Join(headingWords(heading), "")
	for label, headings := range labelHeadings {
		if slices.Contains(headings, joined) {
			return Label(label)
		}
	}
	return NoLabel
}

// contractCode matches CLZ25, CLZ5, CLZ2025, "CLZ5 Comdty", "CLZ25.NYM", "LCOZ5^2" and sc2512.
var contractCode = regexp.MustCompile(
	`^(?:([@/]?[A-Z0-9:_]{1,12}?) ?[FGHJKMNQUVXZ](?:\d{4}|\d{1,2})|([A-Za-z]{1,3})\d\d[01]\d)(?:[ .^].*)?$`)

// ContractRoot returns the market's part of a futures contract's code, CL of
// CLZ25, and whether s is such a code.
func ContractRoot(s string) (root string, ok bool) {
	match := contractCode.FindStringSubmatch(s)
	if match == nil {
		return "", false
	}
	return match[1] + match[2], true
}

// fuelWords name crudes and fuels in the languages of the headings.
var fuelWords = strings.Fields(Fold(`wti brent dubai oman urals mars murban lls wcs espo ulsd diesel gasoil gazole
	heizöl fioul jet kerosene kerosin rbob gasoline petrol benzin essence gasolina naphtha propane butane lpg lng
	hsfo vlsfo mgo ttf nbp henry crude heating`))

// NamesFuel reports whether a label names a crude or a fuel.
func NamesFuel(label string) bool {
	isFuel := func(word string) bool { return slices.Contains(fuelWords, word) }
	return len(label) <= maxHeadingBytes && slices.ContainsFunc(headingWords(label), isFuel)
}
