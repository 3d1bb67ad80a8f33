package hedge

import (
	"context"
	"fmt"

	"github.com/crudevol/crudevol"
)

// OrderOption changes one setting of [Advise], [AdviseAll] or [BacktestOrders].
type OrderOption func(*orderSettings) error

type orderSettings struct {
	alpha      float64
	volatility crudevol.Model
	strategy   *Strategy
	plan       Plan
	fitOptions []crudevol.Option
	workers    int
}

// The tail probability of an order's risk, and the least that its past holdings can support.
const (
	defaultOrderAlpha = 0.05
	minOrderAlpha     = 0.01
)

func newOrderSettings(ctx context.Context, opts []OrderOption) (orderSettings, error) {
	s := orderSettings{alpha: defaultOrderAlpha}
	for i, opt := range opts {
		if opt == nil {
			return s, fmt.Errorf("%w: option %d is nil", crudevol.ErrArgument, i)
		}
		if err := opt(&s); err != nil {
			return s, err
		}
	}
	fitSettings, err := newSettings(ctx, s.fitOptions)
	s.workers = fitSettings.Workers
	return s, err
}

// WithAlpha sets the tail probability of an order's value at risk, expected shortfall and margin,
// from 0.01 to 0.5. The default is 0.05.
func WithAlpha(alpha float64) OrderOption {
	return func(s *orderSettings) error {
		if !(alpha >= minOrderAlpha && alpha <= 0.5) {
			return fmt.Errorf("%w: WithAlpha(%v): the tail probability must be from %v to 0.5, such as 0.05",
				crudevol.ErrArgument, alpha, minOrderAlpha)
		}
		s.alpha = alpha
		return nil
	}
}

// WithVolatilityModel has a model, instead of a moving average, supply the current volatility that
// sets the range and the risk. The contracts and the budget price do not change.
//
// A model of one asset is fitted to the daily change of the hedged price, and one of two assets to
// the changes of the spot price and of the hedge. It is fitted anew every 250 days, to the days
// before. m is not changed.
func WithVolatilityModel(m crudevol.Model) OrderOption {
	return func(s *orderSettings) error {
		if m == nil {
			return fmt.Errorf("%w: WithVolatilityModel got a nil model", crudevol.ErrArgument)
		}
		s.volatility = m
		return nil
	}
}

// WithStrategy has a strategy set the hedge ratio; [FromModel] makes one of any model. The months
// and the budget price do not change.
//
// The strategy sees the daily changes of the spot price and the gains of a rolled position, both in
// money per unit of the exposure, with the prices as their Levels. Of the plan, only Window,
// Expanding and Refit are used.
func WithStrategy(strategy Strategy, plan Plan) OrderOption {
	return func(s *orderSettings) error {
		s.strategy = &strategy
		s.plan = Plan{Window: plan.Window, Expanding: plan.Expanding, Refit: plan.Refit}
		return nil
	}
}

// WithFitOptions passes options to the fits of any model. [crudevol.WithWorkers] also limits how
// many curves are worked on at once.
func WithFitOptions(opts ...crudevol.Option) OrderOption {
	return func(s *orderSettings) error {
		s.fitOptions = append(s.fitOptions, opts...)
		return nil
	}
}
