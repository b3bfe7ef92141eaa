/* The result to look at: report.html, and links.geojson for a GIS. */
#ifndef CF_WRITE_REPORT_H
#define CF_WRITE_REPORT_H

#include "result/result.h"
#include "write/output.h"

bool cf_put_report(cf_output *out, cf_result *result);
void cf_put_geojson(cf_output *out, const cf_result *result);

/* ---- The report's parts ---- */

/* Whether the node has coordinates, which are then in `place`. */
bool cf_node_place(const cf_result *result, const char *id, double place[2]);

/* Whether some link has coordinates at both ends; and one link's ends as x, y, x, y, if it has. */
bool cf_has_map(const cf_result *result);
bool cf_link_ends(const cf_result *result, size_t link, double ends[4]);

bool cf_put_page_data(cf_output *out, cf_result *result);

/* The name of the model or of the records, without its folder. */
void cf_put_report_name(cf_output *out, const cf_result *result);

void cf_put_title(cf_output *out, const cf_result *result);
void cf_put_headline(cf_output *out, const cf_result *result);
void cf_put_compared_totals(cf_output *out, const cf_result *result);

/* A round step that cuts `top` into at most six parts. */
double cf_grid_step(double top);

/* By row of a table "links" that has both directions; NULL when out of memory. */
const double *cf_vehicles_one_way(const cf_result *result, cf_pool *pool, bool is_reverse);

bool cf_put_count_chart(cf_output *out, cf_result *result);
void cf_put_convergence(cf_output *out, const cf_result *result);
void cf_put_day_chart(cf_output *out, const cf_result *result);
void cf_put_overload_chart(cf_output *out, const cf_result *result);
bool cf_put_loss_chart(cf_output *out, const cf_result *result);

/* printf in the C locale. Not for users' text. */
void cf_put_format(cf_output *out, const char *format, ...) CF_PRINTF(2, 3);

/* Users' text, which stays text. */
void cf_put_html(cf_output *out, const char *text);

/* The same as a JSON string, in which the characters of `also` are escaped too. */
void cf_put_json_string(cf_output *out, const char *text, const char *also);

/* A number for reading: about five digits, with thin spaces between thousands. */
void cf_put_figure(cf_output *out, double value);

/* A share as a percentage of three digits. */
void cf_put_percent(cf_output *out, double share);

#endif
