// Package futures describes energy futures: their sizes, units and last trading days, the curve
// of their prices, and what a position in them gains. It knows no models, and reads no files.
//
// [CL], [HO], [RB], [NG] and [BRN] are built in. For any other, fill in a [Contract] and give it
// its dates with [NewCalendar].
//
// A front-month price jumps whenever one contract gives way to the next, and nobody earns that
// jump. A gain here is always the change in price of the contracts that were really held:
//
//   - A rolled position holds the nearest contract, and changes to the next at the close
//     [RollDays] trading days before its last.
//   - A matched position holds the first contract that still trades RollDays trading days after
//     the position ends. If the curve does not reach that far it holds the furthest contract, and
//     rolls when it must.
//
// Prices are in money per the contract's unit, and may be negative. A date is the calendar day
// that a time shows in its own zone; the dates returned are at midnight UTC.
package futures
