package reproduce

var izosimovExperiments []Experiment
