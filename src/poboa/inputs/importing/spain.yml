# Spain's communities and provinces, as INE numbers them, with Eurostat's codes and the names that publishers use.
# The two share their numbers: 12 is both Galicia and Castellón.

communities:
  "01": {nuts: ES61, names: [Andalucía, Andalusia], provinces: 04 11 14 18 21 23 29 41}
  "02": {nuts: ES24, names: [Aragón], provinces: 22 44 50}
  "03": {nuts: ES12, names: [Asturias], provinces: "33"}
  "04": {nuts: ES53, names: [Balears, Baleares], provinces: "07"}
  "05": {nuts: ES70, names: [Canarias], provinces: 35 38}
  "06": {nuts: ES13, names: [Cantabria], provinces: "39"}
  "07": {nuts: ES41, names: [Castilla y León], provinces: 05 09 24 34 37 40 42 47 49}
  "08": {nuts: ES42, names: [Castilla-La Mancha], provinces: 02 13 16 19 45}
  "09": {nuts: ES51, names: [Cataluña, Catalunya, Catalonia], provinces: 08 17 25 43}
  "10": {nuts: ES52, names: [Comunitat Valenciana], provinces: 03 12 46}
  "11": {nuts: ES43, names: [Extremadura], provinces: 06 10}
  "12": {nuts: ES11, names: [Galicia], provinces: 15 27 32 36}
  "13": {nuts: ES30, names: [Madrid], provinces: "28"}
  "14": {nuts: ES62, names: [Murcia], provinces: "30"}
  "15": {nuts: ES22, names: [Navarra], provinces: "31"}
  "16": {nuts: ES21, names: [País Vasco, Euskadi], provinces: 01 20 48}
  "17": {nuts: ES23, names: [La Rioja], provinces: "26"}
  "18": {nuts: ES63, names: [Ceuta], provinces: "51"}
  "19": {nuts: ES64, names: [Melilla], provinces: "52"}

# Eurostat divides the three island provinces by island, so they have no code of its.
provinces:
  "01": {nuts: ES211, names: [Álava, Araba]}
  "02": {nuts: ES421, names: [Albacete]}
  "03": {nuts: ES521, names: [Alicante, Alacant]}
  "04": {nuts: ES611, names: [Almería]}
  "05": {nuts: ES411, names: [Ávila]}
  "06": {nuts: ES431, names: [Badajoz]}
  "07": {names: [Balears, Baleares, Islas Baleares]}
  "08": {nuts: ES511, names: [Barcelona]}
  "09": {nuts: ES412, names: [Burgos]}
  "10": {nuts: ES432, names: [Cáceres]}
  "11": {nuts: ES612, names: [Cádiz]}
  "12": {nuts: ES522, names: [Castellón, Castelló]}
  "13": {nuts: ES422, names: [Ciudad Real]}
  "14": {nuts: ES613, names: [Córdoba]}
  "15": {nuts: ES111, names: [A Coruña]}
  "16": {nuts: ES423, names: [Cuenca]}
  "17": {nuts: ES512, names: [Girona, Gerona]}
  "18": {nuts: ES614, names: [Granada]}
  "19": {nuts: ES424, names: [Guadalajara]}
  "20": {nuts: ES212, names: [Gipuzkoa, Guipúzcoa]}
  "21": {nuts: ES615, names: [Huelva]}
  "22": {nuts: ES241, names: [Huesca]}
  "23": {nuts: ES616, names: [Jaén]}
  "24": {nuts: ES413, names: [León]}
  "25": {nuts: ES513, names: [Lleida, Lérida]}
  "26": {nuts: ES230, names: [La Rioja]}
  "27": {nuts: ES112, names: [Lugo]}
  "28": {nuts: ES300, names: [Madrid]}
  "29": {nuts: ES617, names: [Málaga]}
  "30": {nuts: ES620, names: [Murcia]}
  "31": {nuts: ES220, names: [Navarra, Nafarroa]}
  "32": {nuts: ES113, names: [Ourense, Orense]}
  "33": {nuts: ES120, names: [Asturias]}
  "34": {nuts: ES414, names: [Palencia]}
  "35": {names: [Las Palmas]}
  "36": {nuts: ES114, names: [Pontevedra]}
  "37": {nuts: ES415, names: [Salamanca]}
  "38": {names: [Santa Cruz de Tenerife]}
  "39": {nuts: ES130, names: [Cantabria]}
  "40": {nuts: ES416, names: [Segovia]}
  "41": {nuts: ES618, names: [Sevilla]}
  "42": {nuts: ES417, names: [Soria]}
  "43": {nuts: ES514, names: [Tarragona]}
  "44": {nuts: ES242, names: [Teruel]}
  "45": {nuts: ES425, names: [Toledo]}
  "46": {nuts: ES523, names: [Valencia]}
  "47": {nuts: ES418, names: [Valladolid]}
  "48": {nuts: ES213, names: [Bizkaia, Vizcaya]}
  "49": {nuts: ES419, names: [Zamora]}
  "50": {nuts: ES243, names: [Zaragoza]}
  "51": {nuts: ES630, names: [Ceuta]}
  "52": {nuts: ES640, names: [Melilla]}
