package hedge

import (
	"context"
	"fmt"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/support/text"
)

// maxHorizon is the longest holding period, which bounds the memory and time of a forecast.
const maxHorizon = 10_000

// withPackageName puts the package's name before an error, if there is one.
func withPackageName(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("hedge: %w", err)
}

// withName puts the name of a hedge or a strategy before its error.
func withName(name string, err error) error {
	return fmt.Errorf("%s: %w", text.Printable(name), err)
}

// newSettings applies the options of a function that takes a context.
func newSettings(ctx context.Context, opts []crudevol.Option) (crudevol.Settings, error) {
	if ctx == nil {
		return crudevol.Settings{}, fmt.Errorf("%w: the context is nil", crudevol.ErrArgument)
	}
	return crudevol.NewSettings(opts...)
}

// checkPair checks that spot and futures index two different assets.
func checkPair(assets, spot, futures int) error {
	inRange := min(spot, futures) >= 0 && max(spot, futures) < assets
	if !inRange || spot == futures {
		return fmt.Errorf(
			"%w: spot is asset %d and futures asset %d: they must be two different ones of %d, counting from 0",
			crudevol.ErrArgument, spot, futures, assets)
	}
	return nil
}

// checkHorizon checks a holding period. Its error already has the package's name.
func checkHorizon(horizon int) error {
	if horizon < 1 || horizon > maxHorizon {
		return fmt.Errorf("hedge: %w: the horizon is %d: it must be from 1 to %d",
			crudevol.ErrArgument, horizon, maxHorizon)
	}
	return nil
}

// isPositive reports whether x is finite and above zero.
func isPositive(x float64) bool {
	return x > 0 && vec.IsFinite(x)
}

// clamp returns the value from lower to upper that is nearest to x.
func clamp(x, lower, upper float64) float64 {
	return min(max(x, lower), upper)
}
