package reproduce

var prefaceExperiments []Experiment
