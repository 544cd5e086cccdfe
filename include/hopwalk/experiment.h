/* ---- Reports and experiments ---- */
