package reproduce

var maExperiments []Experiment
