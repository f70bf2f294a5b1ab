package reproduce

var liuExperiments []Experiment
