/* Opens a handle, and makes the look-ups that are too short to need a job. */
#include "handle.h"

#include "calls.h"
#include "objects.h"

#include <structmember.h>

enum { ID_ROOM = 4001 };

/* Zero leaves the library's default. */
typedef struct context_settings {
    uint64_t memory;
    unsigned threads;
    const char *temp_dir;
    hw_io io;
    hw_strategy strategy;
    const char *path; /* of the dataset to open, if any */
} context_settings;

static const field setting_fields[] = {FIELD(context_settings, memory),
                                       FIELD(context_settings, threads),
                                       FIELD(context_settings, temp_dir),
                                       FIELD(context_settings, io),
                                       FIELD(context_settings, strategy),
                                       FIELD(context_settings, path),
                                       {0}};

/* `original` is a dataset to open again, or NULL. */
static hw_status open_handle(handle *self, const context_settings *settings,
                             const hw_dataset *original) {
    hw_context *context = self->context = hw_context_new();
    if (!context)
        return HW_ERROR_MEMORY;
    hw_context_set_io(context, settings->io);
    hw_context_set_strategy(context, settings->strategy);
    hw_status status = hw_context_set_temp_dir(context, settings->temp_dir);
    if (status == HW_OK && settings->memory)
        status = hw_context_set_memory(context, settings->memory);
    if (status == HW_OK && settings->threads)
        status = hw_context_set_threads(context, settings->threads);
    if (status == HW_OK && original)
        return hw_dataset_reopen(context, original, &self->dataset);
    if (status == HW_OK && settings->path)
        return hw_dataset_open(context, settings->path, &self->dataset);
    return status;
}

static PyObject *new_handle(PyTypeObject *type, PyObject *arguments, PyObject *keywords) {
    (void)keywords;
    PyObject *values;
    handle *original = NULL;
    if (!PyArg_ParseTuple(arguments, "O|O!", &values, &handle_type, &original))
        return NULL;
    context_settings settings = {0};
    PyObject *kept = PyList_New(0);
    handle *self = kept && fill_fields(&settings, setting_fields, SAMPLING_NONE, values, kept)
                       ? (handle *)type->tp_alloc(type, 0)
                       : NULL;
    if (self) {
        PyThreadState *thread = PyEval_SaveThread();
        hw_status status = open_handle(self, &settings, original ? original->dataset : NULL);
        PyEval_RestoreThread(thread);
        if (status != HW_OK) {
            raise_status(self->context, status);
            Py_CLEAR(self);
        }
    }
    Py_XDECREF(kept);
    return (PyObject *)self;
}

/* A handle is still busy here only in a forked child, whose copy of a job is in an unknown state.
 */
static void free_handle(handle *self) {
    if (!self->busy) {
        hw_dataset_free(self->dataset);
        hw_context_free(self->context);
    }
    Py_TYPE(self)->tp_free(self);
}

bool handle_claim(handle *self) {
    if (self->busy) {
        PyErr_SetString(PyExc_RuntimeError, "the handle is in use");
        return false;
    }
    self->busy = true;
    return true;
}

/* Claims the handle and releases the GIL. NULL after raising. */
static PyThreadState *begin_lookup(handle *self) {
    if (!self->dataset)
        PyErr_SetString(PyExc_RuntimeError, "the handle has no dataset");
    return self->dataset && handle_claim(self) ? PyEval_SaveThread() : NULL;
}

static bool end_lookup(handle *self, PyThreadState *thread, hw_status status) {
    PyEval_RestoreThread(thread);
    self->busy = false;
    if (status != HW_OK)
        raise_status(self->context, status);
    return status == HW_OK;
}

/* Returns the ids as one text, each followed by a line break, which no id holds. */
static PyObject *join_ids(handle *self, hw_layer layer, const uint64_t *nodes, size_t count) {
    char *text = PyMem_RawMalloc(count * ID_ROOM + 1), *end = text;
    if (!text)
        return PyErr_NoMemory();
    PyThreadState *thread = begin_lookup(self);
    PyObject *joined = NULL;
    if (thread) {
        hw_status status = HW_OK;
        const char *id;
        for (size_t i = 0; i < count && status == HW_OK; i++) {
            status = hw_dataset_id(self->dataset, layer, nodes[i], &id);
            end = status == HW_OK ? mempcpy(end, id, strnlen(id, ID_ROOM - 1)) : end;
            *end++ = '\n';
        }
        if (end_lookup(self, thread, status))
            joined = PyUnicode_DecodeUTF8(text, end - text, "replace");
    }
    PyMem_RawFree(text);
    return joined;
}

static PyObject *look_up_ids(handle *self, PyObject *arguments) {
    hw_layer layer;
    Py_buffer nodes;
    if (!PyArg_ParseTuple(arguments, "Iy*", &layer, &nodes))
        return NULL;
    PyObject *joined = join_ids(self, layer, nodes.buf, (size_t)nodes.len / sizeof(uint64_t));
    PyBuffer_Release(&nodes);
    return joined;
}

/* Room for 8-byte numbers, as a bytearray. */
static PyObject *new_numbers(size_t count, uint64_t **numbers) {
    PyObject *array = PyByteArray_FromStringAndSize(NULL, (Py_ssize_t)(count * sizeof **numbers));
    *numbers = array ? (uint64_t *)PyByteArray_AS_STRING(array) : NULL;
    return array;
}

static PyObject *find_nodes(handle *self, PyObject *arguments) {
    hw_layer layer;
    PyObject *texts;
    if (!PyArg_ParseTuple(arguments, "IO", &layer, &texts))
        return NULL;
    size_t count = 0;
    uint64_t *nodes;
    PyObject *kept = PyList_New(0);
    const char **ids = kept ? keep_texts(texts, false, &count, kept) : NULL;
    PyObject *array = ids ? new_numbers(count, &nodes) : NULL;
    PyThreadState *thread = array ? begin_lookup(self) : NULL;
    hw_status status = HW_OK;
    for (size_t i = 0; thread && i < count && status == HW_OK; i++)
        status = hw_dataset_find(self->dataset, layer, ids[i], &nodes[i]);
    if (!thread || !end_lookup(self, thread, status))
        Py_CLEAR(array);
    Py_XDECREF(kept);
    return array;
}

static bool copy_neighbours(handle *self, hw_adjacency adjacency, uint64_t node,
                            uint64_t *neighbours, size_t capacity, uint64_t *degree) {
    PyThreadState *thread = begin_lookup(self);
    return thread && end_lookup(self, thread,
                                hw_dataset_neighbours(self->dataset, adjacency, node, 0, neighbours,
                                                      capacity, degree));
}

static PyObject *look_up_neighbours(handle *self, PyObject *arguments) {
    hw_adjacency adjacency;
    unsigned long long node;
    uint64_t degree, *neighbours;
    if (!PyArg_ParseTuple(arguments, "IK", &adjacency, &node) ||
        !copy_neighbours(self, adjacency, node, NULL, 0, &degree))
        return NULL;
    PyObject *array = new_numbers(degree, &neighbours);
    if (array && !copy_neighbours(self, adjacency, node, neighbours, degree, &degree))
        Py_CLEAR(array);
    return array;
}

static PyObject *describe_sources(const call_extras *extras) {
    PyObject *list = PyList_New((Py_ssize_t)extras->source_count);
    for (size_t i = 0; list && i < extras->source_count; i++) {
        const hw_source *source = extras->sources[i];
        PyObject *chosen =
            Py_BuildValue("zzz", source->columns, source->edge_weights, source->first_id);
        if (!chosen || PyList_SetItem(list, (Py_ssize_t)i, chosen) != 0)
            Py_CLEAR(list);
    }
    return list;
}

static PyObject *chosen_columns(handle *self, PyObject *arguments) {
    PyObject *options, *extras, *chosen = NULL;
    if (!PyArg_ParseTuple(arguments, "OO", &options, &extras))
        return NULL;
    call_state state = {.context = self->context};
    PyObject *kept = PyList_New(0);
    if (kept && prepare_call("convert", &state, options, extras, kept) && handle_claim(self)) {
        hw_status status = set_source_flags(&state);
        self->busy = false;
        chosen =
            status == HW_OK ? describe_sources(&state.extras) : raise_status(self->context, status);
    }
    Py_XDECREF(kept);
    return chosen;
}

static PyMethodDef methods[] = {{"ids", (PyCFunction)look_up_ids, METH_VARARGS, NULL},
                                {"find", (PyCFunction)find_nodes, METH_VARARGS, NULL},
                                {"neighbours", (PyCFunction)look_up_neighbours, METH_VARARGS, NULL},
                                {"chosen_columns", (PyCFunction)chosen_columns, METH_VARARGS, NULL},
                                {0}};

static PyMemberDef members[] = {{"busy", T_BOOL, offsetof(handle, busy), READONLY, NULL}, {0}};

PyTypeObject handle_type = {.tp_name = "hopwalk._core.Handle",
                            .tp_basicsize = sizeof(handle),
                            .tp_flags = Py_TPFLAGS_DEFAULT,
                            .tp_new = new_handle,
                            .tp_dealloc = (destructor)free_handle,
                            .tp_methods = methods,
                            .tp_members = members,
                            .ob_base = PyVarObject_HEAD_INIT(NULL, 0)};
