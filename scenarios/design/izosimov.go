package design

var izosimovStrategies []Strategy
