/* Looks at the statements of a MathProg model before GLPK does. */
#ifndef CF_READ_LP_MATHPROG_TEXT_H
#define CF_READ_LP_MATHPROG_TEXT_H

#include "read/text/text.h"

bool cf_declares_variable(const cf_text *text);

/* A model is a script. This refuses statements that would touch other files; those that the user
 * has ignored are blanked out. */
bool cf_check_mathprog(cf_model *model, cf_text text);

#endif
