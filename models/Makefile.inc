modelsdir = $(pkgdatadir)/models
dist_models_DATA = models/two-roads.cfm models/triangle.cfm models/metro.cfm \
	models/town.cfm models/town-traffic.csv
