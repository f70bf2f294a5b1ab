package schedulability

import "github.com/upset/upset/analytic"

// AnalyzeSystem returns the report for each node of a system.
func AnalyzeSystem(s analytic.System) ([]Report, error) {
	reports := make([]Report, len(s.Nodes))
	for i, node := range s.Nodes {
		var err error
		if reports[i], err = Analyze(node); err != nil {
			return nil, err
		}
	}
	return reports, nil
}
