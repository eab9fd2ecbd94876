"""Other headers of the columns of the ground, in English and Russian. Case and punctuation do not count."""

# Each text lists the headers of one column, with a comma and a space between them.
_SYNONYMS = {
    "borehole": (
        "bh, bh id, borehole id, borehole name, borehole no, borehole number, hole, hole id, boring, "
        "well, sounding, cpt, cpt id, location id, loca id, скважина, скв, № скважины, № скв, "
        "номер скважины, n скв, выработка, № выработки, номер выработки, наименование выработки, "
        "наименование и номер выработки, точка зондирования"
    ),
    "unit": "geological unit, geology, formation, игэ, № игэ, номер игэ, ргэ",
    "soil": (
        "soil type, soil name, lithology, uscs, грунт, тип грунта, вид грунта, наименование грунта, литология"
    ),
    "plate_type": "тип штампа",
    "vs_source": "source of vs, vs origin, источник vs, происхождение vs",
    "x": "easting, east, utm x, utm e, coord x, x coord, координата x, координаты x, восток",
    "y": "northing, north, utm y, utm n, coord y, y coord, координата y, координаты y, север",
    "lon": "longitude, long, lng, долгота",
    "lat": "latitude, широта",
    "top": (
        "from, depth from, from depth, top depth, depth top, depth to top, layer top, кровля, "
        "глубина кровли, глубина залегания кровли, от, глубина от, интервал от, верх"
    ),
    "bottom": (
        "to, base, depth to, to depth, bottom depth, base depth, depth bottom, depth base, depth to base, "
        "depth to bottom, layer bottom, подошва, глубина подошвы, глубина залегания подошвы, до, "
        "глубина до, интервал до, низ"
    ),
    "thickness": "h, thk, layer thickness, мощность, толщина",
    "depth": (
        "sample depth, test depth, interval, depth interval, depth range, глубина, глубина отбора, "
        "глубина испытания, интервал, интервал глубин, интервал отбора, глубина залегания"
    ),
    "top_elevation": "top level, elevation top, отметка кровли, абс отметка кровли, абс отм кровли",
    "bottom_elevation": (
        "base elevation, base level, bottom level, elevation bottom, отметка подошвы, "
        "абс отметка подошвы, абс отм подошвы, абсолютная отметка подошвы"
    ),
    "elevation": (
        "elev, ground level, ground elevation, surface elevation, collar elevation, отметка, "
        "отметка устья, абс отметка, абс отм, абс отметка устья, абс отм устья, абсолютная отметка, "
        "абсолютная отметка устья, отметка устья скважины, абс отметка устья скважины"
    ),
    "water_depth": (
        "gwl, gwt, water table, water level, groundwater, groundwater depth, groundwater level, "
        "depth to water, water table depth, угв, упв, уровень воды, уровень грунтовых вод, глубина угв, "
        "установившийся уровень, установившийся угв, угв установившийся, угв уст, уст угв, "
        "уровень подземных вод, установившийся уровень воды, установившийся уровень грунтовых вод, "
        "установившийся уровень подземных вод, глубина грунтовых вод, глубина залегания грунтовых вод"
    ),
    "water_elevation": "groundwater elevation, отметка угв, абс отметка угв, абс отм угв",
    "vs": (
        "shear wave velocity, shear velocity, s-wave velocity, скорость поперечных волн, скорость s-волн, "
        "скорость поперечной волны"
    ),
    "density": (
        "ρ, γ, rho, gamma, bulk density, unit weight, плотность, удельный вес, объемный вес, "
        "плотность природная, природная плотность"
    ),
    "damping": "damping ratio, демпфирование, коэффициент демпфирования",
    "bedrock_depth": "depth to bedrock, rockhead, глубина коренных пород, глубина скальных пород",
    "plasticity_index": "pi, ip, jp, число пластичности",
    "liquidity_index": "li, il, jl, показатель текучести, показатель консистенции",
    "phi": "φ, φII, phi 2, friction angle, angle of friction, угол трения, угол внутреннего трения",
    "cohesion": "c, cII, сцепление, удельное сцепление",
    "void_ratio": "e, e0, коэффициент пористости, коэф пористости",
    "modulus": "e, deformation modulus, young's modulus, модуль деформации, модуль общей деформации",
    "spt_n": "spt, n, n spt, n60, blow count",
    "fines": "fc, fines content",
    "grain_size": "d50, median grain size, mean grain size, средний диаметр частиц",
    "cone_resistance": (
        "qc, qз, tip resistance, cone tip resistance, лобовое сопротивление, сопротивление конуса, "
        "удельное сопротивление грунта под конусом"
    ),
    "sleeve_friction": "fs, fз, local friction, боковое трение, трение по муфте",
    "behaviour_index": "soil behaviour type index",
    "water_content": "w, wn, moisture, moisture content, влажность, природная влажность, влажность природная",
    "saturation": "sr, degree of saturation, степень влажности, коэффициент водонасыщения",
    "undrained_strength": "su, cu, undrained shear strength, недренированная прочность",
    "ocr": "коэффициент переуплотнения",
    "subgrade_modulus": "ks, коэффициент постели",
    "phi_1": "φI, φ1",
    "cohesion_1": "cI, c1",
    "reloading_modulus": "ee, eur, модуль вторичного нагружения",
    "collapse_strain": "εsl, относительная просадочность",
    "collapse_pressure": "psl, начальное просадочное давление",
    "swelling_strain": "εsw, относительное набухание",
    "swelling_pressure": "psw, давление набухания",
    "shrinkage_strain": "εsh, относительная усадка",
    "suffusion_strain": "εsf, относительное суффозионное сжатие",
    "organic_content": "содержание органики, содержание органических веществ",
    "consolidation_coefficient": "cv, коэффициент консолидации",
    "rock_strength": "rc, ucs, предел прочности на одноосное сжатие",
    "liquid_limit": "ll, wl, граница текучести, влажность на границе текучести",
    "plastic_limit": "pl, wp, граница раскатывания, влажность на границе раскатывания",
    "particle_density": "ρs, gs, specific gravity, плотность частиц",
    "coarser_2": ">2 mm, >2 мм",
    "coarser_05": ">0.5 mm, >0.5 мм",
    "coarser_025": ">0.25 mm, >0.25 мм",
    "coarser_01": ">0.1 mm, >0.1 мм",
    "hammer_energy": "energy ratio",
    "oedometer_modulus": "eoed, constrained modulus, одометрический модуль",
    "preconsolidation": "preconsolidation pressure, давление предуплотнения",
    "plate_pressure": "давление на штамп",
    "plate_settlement": "осадка штампа",
    "plate_area": "площадь штампа",
    "plate_factor": "kp",
    "travel_time": "s-wave travel time, время пробега",
    "source_offset": "surface horiz. offset (seismic source to CPT), вынос источника",
    "dynamic_blows": "n10, ударов на 10 см",
    "dynamic_resistance": "pd, условное динамическое сопротивление",
}
# These headers are vague, and count only where there is no better.
_FALLBACKS = {
    "cone_resistance": "qt",
    "water_depth": "water strike, появившийся угв, угв появившийся, угв появ, появившийся уровень",
    "borehole": "id, name, site, point, profile, location, точка",
    "soil": (
        "description, soil description, material, описание, описание грунта, описание грунтов, "
        "описание пород, литологическое описание, краткое описание грунтов, наименование, порода"
    ),
}

SYNONYMS = {name: tuple(headers.split(", ")) for name, headers in _SYNONYMS.items()}
FALLBACKS = {name: tuple(headers.split(", ")) for name, headers in _FALLBACKS.items()}
