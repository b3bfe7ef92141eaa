dist_man_MANS = doc/chainflow.1
dist_doc_DATA = \
	doc/api.md \
	doc/architecture.md \
	doc/benchmarks.md \
	doc/command.md \
	doc/company.md \
	doc/data-networks.md \
	doc/demands.md \
	doc/functions.md \
	doc/glossary.md \
	doc/gmns.md \
	doc/install.md \
	doc/linear-programmes.md \
	doc/link-tables.md \
	doc/meshes.md \
	doc/methods.md \
	doc/model-format.md \
	doc/network-files.md \
	doc/operator.md \
	doc/other-formats.md \
	doc/programmes.md \
	doc/python.md \
	doc/regions.md \
	doc/report.md \
	doc/report.png \
	doc/roads.md \
	doc/telephone-methods.md \
	doc/telephone.md
