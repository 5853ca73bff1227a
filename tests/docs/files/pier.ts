name pier
init {'shore': 1}
;
tip {'prop': {'A'}}
;
shore tip {'duration': 2}
