modelsdir = $(pkgdatadir)/models
dist_models_DATA = models/README.md models/two-roads.cfm models/triangle.cfm models/metro.cfm \
	models/town.cfm models/town-traffic.csv models/plugin.c models/schedule.cfm models/blend.lp \
	models/mesh.cfm models/mesh-morning.csv models/mesh-afternoon.csv models/mesh-evening.csv \
	models/company.cfm models/company-calls.csv.gz models/company-sites.csv \
	models/operator.cfm models/operator-failures.csv \
	models/region.cfm models/region-nodes.csv models/region-links.csv models/region-trips.omx \
	models/backbone.cfm models/backbone-day.csv models/backbone-evening.csv models/backbone-night.csv \
	models/budget.cfm models/scenarios.txt models/braess.cfm models/city_net.tntp models/city_trips.tntp models/city_node.tntp
dist_models_SCRIPTS = models/sweep.sh
