package reproduce

var tmrExperiments []Experiment
