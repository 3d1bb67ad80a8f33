package stepper

import "github.com/crudevol/crudevol"

// regressorsAt returns period t of each regressor, in buffer.
func regressorsAt(buffer []crudevol.RegressorValue, regressors []crudevol.Regressor, t int) []crudevol.RegressorValue {
	buffer = buffer[:0]
	for _, x := range regressors {
		buffer = append(buffer, crudevol.RegressorValue{Name: x.Name, Value: x.Values[t]})
	}
	return buffer
}
