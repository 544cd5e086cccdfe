/* The module hopwalk._core. hopwalk/_core.pyi documents what it holds. */
#include "handle.h"
#include "job.h"
#include "objects.h"

static PyObject *parse_with(bool (*parse)(const char *, uint64_t *), PyObject *text) {
    const char *bytes;
    uint64_t value;
    if (!PyArg_Parse(text, "s", &bytes))
        return NULL;
    if (!parse(bytes, &value))
        Py_RETURN_NONE;
    return PyLong_FromUnsignedLongLong(value);
}

static PyObject *parse_count(PyObject *module, PyObject *text) {
    (void)module;
    return parse_with(hw_parse_count, text);
}

static PyObject *parse_size(PyObject *module, PyObject *text) {
    (void)module;
    return parse_with(hw_parse_size, text);
}

static PyMethodDef functions[] = {
    {"parse_count", parse_count, METH_O, NULL}, {"parse_size", parse_size, METH_O, NULL}, {0}};

static PyModuleDef definition = {PyModuleDef_HEAD_INIT, "hopwalk._core", .m_size = -1,
                                 .m_methods = functions};

PyMODINIT_FUNC PyInit__core(void) {
    PyObject *module = PyModule_Create(&definition);
    if (module &&
        (PyModule_AddType(module, &handle_type) != 0 || PyModule_AddType(module, &job_type) != 0 ||
         PyModule_AddStringConstant(module, "version", hw_version()) != 0))
        Py_CLEAR(module);
    return module;
}
