package design

var maStrategies []Strategy
